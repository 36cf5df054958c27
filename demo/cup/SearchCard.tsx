import type { JSX } from "preact";
import { Card } from "../ui/Card.tsx";
import { Choice } from "../ui/Choice.tsx";
import { NumberField } from "../ui/NumberField.tsx";
import { hasBadField } from "./bad-field.ts";
import { cancelSearch, changes, search, searchedFraction, searchNews, thoroughness, wish } from "./search.ts";

/** `factor` turns the rig's value into the one that is shown. Parts are sold in millimetres everywhere. */
const FIELDS = [
  { key: "drivers", label: "Drivers in each cup", factor: 1, range: [2, 64] },
  { key: "driverRadius", label: "Driver diameter (mm)", factor: 2000, range: [2, 60] },
  { key: "cupRadius", label: "Inside diameter (mm)", factor: 2000, range: [68, 240] },
  { key: "rimHeight", label: "Rim height (mm)", factor: 1000, range: [0, 50] },
] as const;

function Progress(): JSX.Element {
  const fraction = searchedFraction.value;
  const isSearching = fraction !== undefined;
  return (
    <>
      {isSearching && (
        <label class="cup-progress">
          Searching… {Math.floor(100 * fraction)}%
          <progress value={fraction} />
        </label>
      )}
      {/* One button for both, so that it keeps the focus. Enter in a field never cancels. */}
      <button
        type={isSearching ? "button" : "submit"}
        class={isSearching ? undefined : "main-action"}
        onClick={(event) => {
          if (!isSearching) return;
          // By the end of this click, the button would submit the form again.
          event.preventDefault();
          cancelSearch();
        }}
      >
        {isSearching ? "Cancel the search" : "Search"}
      </button>
    </>
  );
}

export function SearchCard(): JSX.Element {
  return (
    <Card title="Lay out a cup">
      <p class="hint">
        A cup is a dome on a short, straight rim. The search finds places for its drivers that can be built,
        and that best reproduce the sound around an ear.
      </p>
      <form
        class="stack"
        onSubmit={(event) => {
          event.preventDefault();
          if (searchedFraction.value === undefined && !hasBadField(event.currentTarget)) void search();
        }}
      >
        <div class="cup-fields">
          {FIELDS.map(({ key, label, factor, range }) => (
            <NumberField
              key={key}
              label={label}
              range={range}
              isWhole={key === "drivers"}
              value={Number((factor * wish.value[key]).toFixed(2))}
              onChange={(value = 0) => {
                changes.value = { ...changes.value, [key]: value / factor };
              }}
            />
          ))}
        </div>
        <Choice
          label="Length of the search"
          options={[
            { value: "quick", title: "Quick" },
            { value: "full", title: "Full" },
          ]}
          value={thoroughness.value}
          onChange={(value) => {
            thoroughness.value = value;
          }}
        />
        <Progress />
      </form>
      <p class={searchNews.value ? "hint" : "visually-hidden"} role="status">
        {searchNews.value}
      </p>
    </Card>
  );
}
