const urls = new Map<string, string>();

/** A Blob URL for embedded code. There is one for each script, kept for the life of the page. */
export function scriptUrl(source: string): string {
  const url = urls.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  urls.set(source, url);
  return url;
}
