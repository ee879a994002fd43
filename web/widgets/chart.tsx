import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import uPlot from "uplot";
import { decimal } from "../core/format";
import { Details } from "./page";
import { Table } from "./table";

// Lines differ in their dashes too, so that colour never tells them apart alone.
const DASHES = [[], [9, 5], [2, 4], [12, 4, 2, 4], [5, 5], [16, 6]];
// Dots differ in size, and all but the first style are rings.
const DOT_SIZES = [9, 17, 12];
const HEIGHT = 280;
const dark = matchMedia("(prefers-color-scheme: dark)");

export interface Line {
  label: string;
  points: [number, number | null][];
  /** Which colour and dashes; by default, the line's place in the list. */
  style?: number;
  /** Tells apart two lines of one style. */
  thin?: boolean;
  /** Nothing is known between its points, so they are not joined. */
  dots?: boolean;
}

interface Props {
  title: string;
  x: string;
  y: string;
  lines: Line[];
  bars?: boolean;
  formatX?: (value: number) => string;
  formatY?: (value: number) => string;
}

const styleOf = (line: Line, index: number) => (line.style ?? index) % DASHES.length;

const dotSize = (line: Line, index: number) => DOT_SIZES[styleOf(line, index)] ?? 9;

function aligned(lines: Line[]): [number[], ...(number | null)[][]] {
  const xs = [...new Set(lines.flatMap((line) => line.points.map(([x]) => x)))].sort(
    (a, b) => a - b,
  );
  const columns = lines.map((line) => new Map(line.points));
  return [xs, ...columns.map((values) => xs.map((x) => values.get(x) ?? null))];
}

function options(
  { x, y, lines, bars, formatX = decimal, formatY = decimal }: Props,
  width: number,
): uPlot.Options {
  const colour = (name: string) => getComputedStyle(document.body).getPropertyValue(name);
  const axis = (label: string, format: (value: number) => string, size: number): uPlot.Axis => ({
    label,
    size,
    stroke: colour("--muted"),
    grid: { stroke: colour("--faint"), width: 1 },
    ticks: { show: false },
    font: "13px system-ui, sans-serif",
    labelFont: "13px system-ui, sans-serif",
    labelSize: 22,
    values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : format(tick))),
  });
  return {
    width,
    height: HEIGHT,
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false } },
    axes: [{ ...axis(x, formatX, 28), space: 70 }, axis(y, formatY, 62)],
    series: [
      {},
      ...lines.map((line, index) => ({
        stroke: colour(`--line-${styleOf(line, index)}`),
        dash: DASHES[styleOf(line, index)]?.map((length) => length * devicePixelRatio),
        width: line.thin === undefined ? 2 : line.thin ? 1 : 3.5,
        spanGaps: true,
        ...(bars && {
          paths: uPlot.paths.bars?.({ align: -1, size: [0.85] }),
          fill: colour(`--line-${styleOf(line, index)}`),
          width: 0,
        }),
        points: {
          show: !bars && line.points.length < 15,
          size: 7,
          fill: colour(`--line-${styleOf(line, index)}`),
        },
        ...(line.dots && {
          paths: () => null,
          points: {
            show: true,
            size: dotSize(line, index),
            width: 2,
            fill: styleOf(line, index) ? "transparent" : colour("--line-0"),
          },
        }),
      })),
    ],
  };
}

export function Chart(props: Props) {
  const { title, lines } = props;
  const box = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | null>(null);
  const [width, setWidth] = useState(0);
  const [isDark, setDark] = useState(dark.matches);
  const data = aligned(lines);
  const shape = JSON.stringify([
    width,
    isDark,

    lines.map((line) => [line.label, line.dots, line.points.length < 15]),
  ]);

  useLayoutEffect(() => {
    const observer = new ResizeObserver(() => setWidth(box.current?.clientWidth ?? 0));
    if (box.current) observer.observe(box.current);
    const recolour = () => setDark(dark.matches);
    dark.addEventListener("change", recolour);
    return () => {
      observer.disconnect();
      dark.removeEventListener("change", recolour);
    };
  }, []);
  useEffect(() => {
    if (!box.current || !width) return;
    const created = new uPlot(options(props, width), data, box.current);
    plot.current = created;
    return () => {
      plot.current = null;
      created.destroy();
    };
  }, [shape]);
  useEffect(() => plot.current?.setData(data), [JSON.stringify(data)]);

  return (
    <figure class="chart no-print">
      <figcaption>{title}</figcaption>
      <div ref={box} class="plot" role="img" aria-label={`${title}. The numbers follow.`} />
      <ul class="legend">
        {lines.map((line, index) => (
          <li key={index}>
            <svg width="36" height="18" aria-hidden="true">
              {line.dots ? (
                <circle
                  cx="18"
                  cy="9"
                  r={dotSize(line, index) / 2 - 1}
                  stroke={`var(--line-${styleOf(line, index)})`}
                  stroke-width="2"
                  fill={styleOf(line, index) ? "none" : "var(--line-0)"}
                />
              ) : (
                <path
                  d="M0 9H36"
                  stroke={`var(--line-${styleOf(line, index)})`}
                  stroke-width={line.thin ? 1 : 3.5}
                  stroke-dasharray={DASHES[styleOf(line, index)]?.join(" ")}
                />
              )}
            </svg>
            {line.label}
          </li>
        ))}
      </ul>
      <Details summary="This chart as numbers">
        <Numbers {...props} />
      </Details>
    </figure>
  );
}

function Numbers({ title, x, y, lines, formatX = decimal, formatY = decimal }: Props) {
  const [xs, ...columns] = aligned(lines);
  return (
    <Table
      caption={`${title}: ${y}`}
      head={[x, ...lines.map((line) => line.label)].map((text) => `#${text}`)}
      rows={xs.map((at, row) => [
        formatX(at),
        ...columns.map((column) => (column[row] == null ? "" : formatY(column[row]))),
      ])}
    />
  );
}
