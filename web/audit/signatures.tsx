export function Signatures({ roles }: { roles: string[] }) {
  return (
    <div class="signatures">
      {roles.map((role, index) => (
        <p key={index}>
          <span>{role}: name</span>
          <span>Signature</span>
          <span>Date</span>
        </p>
      ))}
    </div>
  );
}
