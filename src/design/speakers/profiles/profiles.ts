import type { ProfileName } from "../../../rig/profiles.ts";
import { exactProfile } from "./exact-profile.ts";
import { majdakProfile } from "./majdak-profile.ts";
import type { Profile } from "./profile.ts";
import { robustProfile } from "./robust-profile.ts";

/** One for each row of src/rig/profiles.ts. */
export const PROFILE_DESIGNS: Record<ProfileName, Profile> = {
  robust: robustProfile,
  exact: exactProfile,
  majdak: majdakProfile,
};
