import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { grouped } from "../core/format";

let isFirstView = true;

/** Names the tab, and takes the focus so that a screen reader starts at the new view. */
export function Title({ children, caption }: { children: string; caption?: string }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => {
    document.title = `${caption ? `${caption}: ` : ""}${children} – Tallycheck`;
    if (!isFirstView) heading.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
    isFirstView = false;
  }, [children, caption]);
  return (
    <h1 ref={heading} tabIndex={-1}>
      {caption && <span class="caption">{caption}</span>}
      {children}
    </h1>
  );
}

export function Tabs({
  label,
  links,
  current,
}: {
  label: string;
  links: [string, string][];
  current: string;
}) {
  return (
    <nav class="tabs no-print" aria-label={label}>
      {links.map(([path, text]) => (
        <a key={path} href={`#/${path}`} aria-current={path === current ? "page" : undefined}>
          {text}
        </a>
      ))}
    </nav>
  );
}

export function Facts({ rows }: { rows: ([string, ComponentChildren] | false | null)[] }) {
  return (
    <dl class="facts">
      {rows.map(
        (row, index) =>
          row && (
            <div key={index}>
              <dt>{row[0]}</dt>
              <dd>{row[1]}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

export const FILE_HASH = "Code that identifies this file (SHA-256)";

export function Hash({ value }: { value: string }) {
  return <code class="hash">{grouped(value)}</code>;
}

/** Its content exists only while it is open. */
export function Details({ summary, children }: { summary: string; children: ComponentChildren }) {
  const [isOpen, setOpen] = useState(false);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && children}
    </details>
  );
}
