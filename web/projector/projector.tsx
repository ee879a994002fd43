// A read-only view of the audit for the room.

import type { ComponentChildren } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { count } from "../core/format";
import { Notice, Warnings } from "../widgets/notice";
import { Hash } from "../widgets/page";
import { ASK, channelOf, type Scene } from "./channel";

const ASK_MS = 1000;
const MOST_UNANSWERED = 4;
const PAGE_MS = 8000;

/** The scene, and whether the office has stopped answering. */
function useScene(id: string): [Scene | null, boolean] {
  const [scene, setScene] = useState<Scene | null>(null);
  // Questions are counted and not seconds, because a browser slows a covered window's timers.
  const [unanswered, setUnanswered] = useState(0);
  useEffect(() => {
    const channel = channelOf(id);
    channel.onmessage = ({ data }) => {
      if (data === ASK) return;
      setScene(data);
      setUnanswered(0);
    };
    const ask = () => {
      setUnanswered((times) => times + 1);
      channel.postMessage(ASK);
    };
    ask();
    const timer = setInterval(ask, ASK_MS);
    return () => {
      clearInterval(timer);
      channel.close();
    };
  }, [id]);
  return [scene, unanswered > MOST_UNANSWERED];
}

export function Projector({ id }: { id: string }) {
  const [scene, isCutOff] = useScene(id);
  const title = scene?.title ?? "Waiting for the audit";
  useEffect(() => {
    document.title = `Projector: ${title} – Tallycheck`;
  }, [title]);
  return (
    <main class="projector">
      <h1>{title}</h1>
      {isCutOff && (
        <Notice kind="error" title="Not live: the office's window is closed, or is not answering">
          This screen goes on by itself once the audit is open in this browser.
        </Notice>
      )}
      {scene && <Shown scene={scene} />}
    </main>
  );
}

function Shown({ scene }: { scene: Scene }) {
  const { seeds, progress, boards, contests } = scene;
  const confirmed = contests.filter(({ isConfirmed }) => isConfirmed).length;
  return (
    <>
      <dl>
        <dt>Fingerprint</dt>
        <dd>
          <Hash value={scene.fingerprint} />
        </dd>
        <dt>{seeds.length > 1 ? "Latest seed" : "Seed"}</dt>
        <dd class="code">{seeds.at(-1) ?? "None yet"}</dd>
      </dl>
      <div class="now">
        <h2 aria-live="polite">{scene.headline}</h2>
        {progress && (
          <label class="round-bar">
            <progress value={progress.value} max={progress.max} />
            {progress.text}
          </label>
        )}
      </div>
      <Warnings items={scene.warnings} />
      <div class="lists">
        {boards.length > 1 && (
          <Paged title="Boards">
            {boards.map(({ name, entered, awaited }) => (
              <li key={name} class={awaited ? undefined : "done"}>
                <strong>{name}</strong>
                {!awaited && "✓ "}
                {count(entered)} of {count(entered + awaited)} entered
              </li>
            ))}
          </Paged>
        )}
        <Paged
          title={
            contests.length > 1
              ? `Contests: ${count(confirmed)} of ${count(contests.length)} confirmed`
              : "Contest"
          }
        >
          {contests.map(({ name, state, isConfirmed, detail }, index) => (
            <li key={index} class={isConfirmed ? "done" : undefined}>
              <strong>{name}</strong>
              {isConfirmed && "✓ "}
              {state}. <span>{detail}</span>
            </li>
          ))}
        </Paged>
      </div>
    </>
  );
}

/** Items flow into columns, and those that do not fit come into view in turn. */
function Paged({ title, children }: { title: string; children: ComponentChildren }) {
  const list = useRef<HTMLUListElement>(null);
  const [turn, setTurn] = useState(0);
  const [pages, setPages] = useState(1);
  useEffect(() => {
    const timer = setInterval(() => setTurn((turns) => turns + 1), PAGE_MS);
    return () => clearInterval(timer);
  }, []);
  useLayoutEffect(() => {
    if (!list.current) return;
    const { width, left } = list.current.getBoundingClientRect();
    const last = list.current.lastElementChild?.getBoundingClientRect();
    if (last && width) setPages(1 + Math.floor((last.left + last.width / 2 - left) / width));
  });
  const page = turn % pages;
  return (
    <section aria-label={title}>
      <h3>
        {title} <span>{pages > 1 && `Page ${page + 1} of ${pages}`}</span>
      </h3>
      <ul ref={list} style={{ translate: `${-100 * page}%` }}>
        {children}
      </ul>
    </section>
  );
}
