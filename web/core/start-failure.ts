// Why the calculator did not start. Nothing is blamed that has not been seen to fail.
import { unpacked } from "../worker/payload";
import { NO_WEBASSEMBLY } from "../worker/webassembly";

export interface StartFailure {
  cause: "webassembly" | "old-browser" | "damaged" | "unknown";
  /** The error in the browser's own words. */
  detail: string;
}

export async function diagnose(error: unknown, payloads: string[]): Promise<StartFailure> {
  const detail = String(error);
  if (error instanceof Error && error.name === NO_WEBASSEMBLY) {
    return { cause: "webassembly", detail: error.message };
  }
  if (typeof DecompressionStream === "undefined") return { cause: "old-browser", detail };
  try {
    // Each payload ends in gzip's checksum.
    for (const payload of payloads) await unpacked(payload).body?.pipeTo(new WritableStream());
    return { cause: "unknown", detail };
  } catch (damage) {
    return { cause: "damaged", detail: String(damage) };
  }
}
