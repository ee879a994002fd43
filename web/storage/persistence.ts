import { Observable } from "../core/observable";

/** Whether the browser has promised to keep this page's storage. No answer counts as no. */
class Persistence extends Observable {
  isPromised = false;

  /** Never prompts. */
  check(): Promise<void> {
    return this.hear("persisted");
  }

  /** May prompt, so it is for when there is something to keep. */
  request(): Promise<void> {
    return this.hear("persist");
  }

  private async hear(question: "persist" | "persisted"): Promise<void> {
    try {
      this.isPromised = (await navigator.storage[question]()) === true;
    } catch {
      // Absent on plain http, and refused where storage is blocked.
      this.isPromised = false;
    }
    this.changed();
  }
}

export const persistence = new Persistence();
