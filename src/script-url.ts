const urls = new Map<string, string>();

/** A Blob URL for embedded code. There is one for each script, kept for the life of the page. */
export function scriptUrl(source: string): string {
  const url = urls.get(source) ?? URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  urls.set(source, url);
  return url;
}

/** Runs embedded code as a worker. A script that is refused gives a bare event, with no message. */
export function startWorker(source: string, name: string, onFailure: (cause: string) => void): Worker {
  const worker = new Worker(scriptUrl(source), { name });
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message || "it did not load. Allow blob: in the page's content security policy.");
  };
  return worker;
}
