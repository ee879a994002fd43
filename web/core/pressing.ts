// An answer from the core can move a control between the press and the release. The browser then
// clicks an element around it instead, in WebKit even if the control has captured the pointer.

const CONTROLS = "button, a[href], summary, label, input:is([type=checkbox], [type=radio])";

/** Gives the click to the control that was pressed, unless the person slides or scrolls away. */
export function followPress(press: PointerEvent): void {
  const control = press.target instanceof Element && press.target.closest<HTMLElement>(CONTROLS);
  if (!control || press.pointerType !== "mouse" || press.button !== 0) return;
  const { left, right, top, bottom } = control.getBoundingClientRect();
  const [startX, startY] = [scrollX, scrollY];
  const following = new AbortController();
  const stop = () => following.abort();
  const on = <N extends keyof WindowEventMap>(name: N, act: (event: WindowEventMap[N]) => void) =>
    addEventListener(name, act, { signal: following.signal, capture: true });

  on("pointermove", ({ clientX: x, clientY: y }) => {
    if (x < left || x > right || y < top || y > bottom) stop();
  });
  on("scroll", ({ target }) => {
    // The event of a scroll made just before the press can come after it.
    if (target !== document || scrollX !== startX || scrollY !== startY) stop();
  });
  on("pointercancel", stop);
  // The click, if there is one, comes in the same task.
  on("pointerup", () => setTimeout(stop));
  on("click", ({ target }) => {
    stop();
    if (!(target instanceof Node) || target === control || !target.contains(control)) return;
    // Firefox takes a script's click on a pressed label for a drag.
    (control instanceof HTMLLabelElement ? control.control : control)?.click();
  });
}
