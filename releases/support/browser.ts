/** The globals that the app's storage needs, with `topics` as all that is stored. */
export const browserWith = (topics: Record<string, string>): object => ({
  localStorage: {
    getItem: (key: string): string | null => topics[key] ?? null,
    setItem(key: string, text: string): void {
      topics[key] = text;
    },
  },
  addEventListener(): void {},
});
