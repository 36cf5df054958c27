import type { JSX } from "preact";
import { Warnings } from "../listen/Warnings.tsx";
import { cup } from "../rig/rig.ts";
import { Card } from "../ui/Card.tsx";
import { BuildCard } from "./BuildCard.tsx";
import { Drawing, LayoutCard } from "./LayoutCard.tsx";
import { SearchCard } from "./SearchCard.tsx";
import { found } from "./search.ts";

function Layout(): JSX.Element {
  if (found.value) return <LayoutCard found={found.value} />;
  if (!cup.value) return <p class="placeholder">The new layout will be shown here.</p>;
  return (
    <Card title="Your cup">
      <Warnings />
      <Drawing title="In use" cup={cup.value} />
    </Card>
  );
}

export function CupView(): JSX.Element {
  return (
    <div class="cup-view">
      <SearchCard />
      <Layout />
      <BuildCard />
    </div>
  );
}
