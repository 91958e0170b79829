// Which fields hold text that is not a valid value. Nothing that uses them may be sent meanwhile.
import { signal } from "@preact/signals";
import { type ComponentChildren, createContext } from "preact";
import { useContext, useMemo } from "preact/hooks";

export interface Problem {
  /** Names the field and what it takes. */
  message: string;
  input: HTMLElement;
}

class Validity {
  private readonly problems = signal<Problem[]>([]);
  readonly discardCount = signal(0);

  get problem(): Problem | undefined {
    return this.problems.value[0];
  }

  /** Returns the function that takes it back. */
  report(problem: Problem) {
    this.problems.value = [...this.problems.peek(), problem];
    return () => {
      this.problems.value = this.problems.peek().filter((other) => other !== problem);
    };
  }

  /** Drops whatever is half typed, for when the view has replaced its fields' values. */
  discardTyping() {
    this.discardCount.value = this.discardCount.peek() + 1;
  }
}

const Context = createContext(new Validity());

/** That of the whole view, or of the nearest SeparateFields. */
export const useValidity = () => useContext(Context);

/** A part of a view whose fields and actions have nothing to do with the rest. */
export function SeparateFields({ children }: { children: ComponentChildren }) {
  const validity = useMemo(() => new Validity(), []);
  return <Context.Provider value={validity}>{children}</Context.Provider>;
}

export function reveal({ input }: Problem) {
  input.closest("details")?.setAttribute("open", "");
  input.focus();
}
