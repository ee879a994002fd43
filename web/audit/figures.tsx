export function Figures({ figures }: { figures: string[][] }) {
  return (
    <dl class="figures">
      {figures.map(([symbol, value, meaning]) => (
        <div key={symbol}>
          <dt>{symbol}</dt>
          <dd data-figure={symbol}>{value}</dd>
          <dd class="hint">{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}
