// The worker thread that `DesignThread` starts.
import { type MessagePort, parentPort } from "node:worker_threads";
import { Designer } from "../../design/designer.ts";
import { packError } from "../../runtime/packed-error.ts";
import { PathDesigner } from "../../runtime/path-designer.ts";
import { raisePriority } from "../raise-priority.ts";
import type { Answer, Question } from "./design-thread-protocol.ts";

let designer: PathDesigner;

function serve(port: MessagePort): void {
  const answer = (message: Answer, transfer: ArrayBuffer[] = []): void => port.postMessage(message, transfer);
  port.on("message", (question: Question) => {
    try {
      if ("port" in question) {
        raisePriority("design");
        serve(question.port);
      } else if ("rig" in question) {
        designer = new PathDesigner(new Designer(question.rig), question.channels);
        answer({ result: designer.layout });
      } else {
        const spectra = designer.designSpectra(question.request, question.into);
        answer({ result: spectra }, [spectra.buffer]);
      }
    } catch (error) {
      answer({ error: packError(error) });
    }
  });
}

if (parentPort) serve(parentPort);
