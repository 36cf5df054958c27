import type { Signal } from "@preact/signals";
import type { JSX } from "preact";
import { bind } from "../ui/bind.ts";
import { Select } from "../ui/Select.tsx";
import { devices } from "./devices.ts";

interface DeviceSelectProps {
  label: string;
  /** Undefined where the browser lets no device be chosen. */
  kind: MediaDeviceKind | undefined;
  deviceId: Signal<string>;
  others?: { value: string; title: string }[];
}

export function DeviceSelect({ label, kind, deviceId, others = [] }: DeviceSelectProps): JSX.Element {
  const named = devices.value
    .filter((device) => device.kind === kind)
    .map((device, index) => ({ value: device.deviceId, title: device.label || `Device ${index + 1}` }));
  const options = [{ value: "", title: "System default" }, ...named, ...others];
  if (!options.some(({ value }) => value === deviceId.value)) {
    options.push({ value: deviceId.value, title: "A device that is not connected" });
  }

  return <Select label={label} options={options} {...bind(deviceId)} />;
}
