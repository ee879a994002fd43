// A call's name decides the types of its arguments and of its result.
import type { AuditCalls, Calls } from "./calls.generated";

export type CallName = keyof Calls;
/** These need an open audit, and so go through a Session. */
export type AuditCallName = keyof AuditCalls;
export type AnyName = CallName | AuditCallName;
export type Args<N extends AnyName> = (Calls & AuditCalls)[N]["args"];
export type Result<N extends AnyName> = (Calls & AuditCalls)[N]["result"];
