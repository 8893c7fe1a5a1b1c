interface Waiter {
  owner: string;
  start: () => void;
}

/** A bounded number of jobs at once. No owner gets all of the slots, so none can starve another. */
export class Slots {
  private readonly owners: string[] = [];
  private readonly waiting = new Set<Waiter>();

  constructor(
    private readonly total: number,
    private readonly perOwner: number,
  ) {}

  /** Calls `start` when a slot is free. The returned function frees it, or gives up waiting. */
  take(owner: string, start: () => void): () => void {
    const waiter = { owner, start };
    let released = false;
    this.waiting.add(waiter);
    queueMicrotask(() => this.admit());
    return () => {
      if (released) return;
      released = true;
      if (this.waiting.delete(waiter)) return;
      this.owners.splice(this.owners.indexOf(owner), 1);
      this.admit();
    };
  }

  private admit(): void {
    for (const waiter of this.waiting) {
      if (this.owners.length >= this.total) return;
      if (this.owners.filter((owner) => owner === waiter.owner).length >= this.perOwner) continue;
      this.waiting.delete(waiter);
      this.owners.push(waiter.owner);
      waiter.start();
    }
  }
}
