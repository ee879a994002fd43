import type { ComponentChildren } from "preact";

interface Props {
  /** Without it, the button submits its form. */
  onClick?: () => void;
  kind?: "primary" | "plain" | "link" | "danger";
  label?: string;
  disabled?: boolean;
  children: ComponentChildren;
}

export function Button({ onClick, kind, label, disabled, children }: Props) {
  return (
    <button
      type={onClick ? "button" : "submit"}
      class={`button ${kind ?? (onClick ? "plain" : "primary")}`}
      aria-label={label}
      disabled={disabled}
      onClick={onClick && (() => onClick())}
    >
      {children}
    </button>
  );
}

export function Actions({ children }: { children: ComponentChildren }) {
  return <div class="actions no-print">{children}</div>;
}
