// Views live in the address's fragment, so Back, Forward and links work from a file too.
import { useLayoutEffect, useState } from "preact/hooks";

const LINK_VERSION = 1;
export const MAX_LINK_LENGTH = 100_000;
const MAX_LINK_BRACKETS = 1000;

export interface Route {
  parts: string[];
  query: string;
}

function current(): Route {
  const [path = "", ...query] = location.hash.replace(/^#\/?/, "").split("?");
  return { parts: path.split("/"), query: query.join("?") };
}

export function useRoute(): Route {
  const [route, setRoute] = useState(current);
  useLayoutEffect(() => {
    const update = () => setRoute(current());
    addEventListener("hashchange", update);
    return () => removeEventListener("hashchange", update);
  }, []);
  return route;
}

export function go(path: string): void {
  location.hash = `#/${path}`;
}

export function linkTo(view: string, state: object): string {
  return `#/${view}?v=${LINK_VERSION}&s=${encodeURIComponent(JSON.stringify(state))}`;
}

/** Keeps the address in step with a view, without filling the history. */
export function useAddress(view: string, state: object): void {
  const link = linkTo(view, state);
  const [initial] = useState(link);
  const [isEdited, setEdited] = useState(false);
  useLayoutEffect(() => {
    if (link === initial && !isEdited) return;
    setEdited(true);
    try {
      history.replaceState(null, "", link.length <= MAX_LINK_LENGTH ? link : `#/${view}`);
    } catch {
      // Browsers limit how often the address may change. The next edit catches up.
    }
  }, [link, initial, isEdited, view]);
}

/** The state in a link, held to the shape of `model`, in which each list shows one item. */
export function readLink<T>(query: string, model: T, mostItems: number): T | string | null {
  if (!query) return null;
  if (query.length > MAX_LINK_LENGTH) {
    return `This link is longer than ${MAX_LINK_LENGTH.toLocaleString("en-US")} characters, the limit.`;
  }
  const parameters = new URLSearchParams(query);
  if (Number(parameters.get("v")) > LINK_VERSION) {
    return "This link is from a newer Tallycheck. Open it with a newer version.";
  }
  const text = parameters.get("s") ?? "";
  if (text.replace(/[^[{]/g, "").length > MAX_LINK_BRACKETS) {
    return `This link holds more than ${MAX_LINK_BRACKETS} lists and groups, the limit.`;
  }
  try {
    return shaped(JSON.parse(text), model, mostItems) as T;
  } catch {
    return "This link is damaged or was cut short. Ask for it again.";
  }
}

function shaped(value: unknown, model: unknown, mostItems: number): unknown {
  if (value === undefined) return model;
  if (value === null || typeof value !== typeof model) throw new TypeError("wrong type");
  if (Array.isArray(model)) {
    if (!Array.isArray(value) || !value.length || value.length > mostItems) {
      throw new TypeError("wrong length");
    }
    return value.map((item) => shaped(item, model[0], mostItems));
  }
  if (typeof model !== "object" || model === null) return value;
  const given = value as Record<string, unknown>;
  return Object.fromEntries(
    Object.entries(model).map(([key, part]) => [key, shaped(given[key], part, mostItems)]),
  );
}

/** For after a wait: goes on only if the person has not gone somewhere else meanwhile. */
export function goLater(route: string): () => void {
  const from = location.hash;
  return () => {
    if (location.hash === from) go(route);
  };
}
