/** This thread's steady clock. Each thread's has its own zero. */
export const clockSeconds = (): number => performance.now() / 1000;
