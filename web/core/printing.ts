import { Observable, useObserved } from "./observable";

class Printing extends Observable {
  isOn = false;

  constructor() {
    super();
    for (const name of ["beforeprint", "afterprint"]) {
      addEventListener(name, () => {
        this.isOn = name === "beforeprint";
        this.changed();
      });
    }
  }
}

const printing = new Printing();

/** True while the browser lays the page out for paper. */
export function usePrinting(): boolean {
  return useObserved(printing).isOn;
}
