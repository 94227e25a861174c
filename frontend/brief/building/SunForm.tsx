/** Where and when the sun is taken, and what counts as daylight. */
import { tableOf } from "../content";
import { Findings, type FormProps, NumberInput, TextInput } from "../inputs";

export const SUN_KEYS = ["sun", "daylight"];

export function SunForm({ editing, content }: FormProps) {
  const figure = (table: string, key: string, label: string, unit: string, usual?: number) => (
    <div>
      {label} <span class="unit">{unit}</span>
      <NumberInput
        label={label}
        value={tableOf(content[table])[key] ?? usual}
        step={1}
        onEnter={(value) => editing.edit({ path: [table, key], value })}
      />
    </div>
  );
  return (
    <>
      <fieldset>
        <legend>Sun</legend>
        <div class="figures">
          {figure("sun", "latitude", "Latitude", "°, south is −")}
          <div>
            Date <span class="unit">month-day</span>
            <TextInput
              label="Date"
              placeholder="03-21"
              value={tableOf(content.sun).date}
              onEnter={(value) => editing.edit({ path: ["sun", "date"], value })}
            />
          </div>
          {figure("sun", "north_deg", "North", "° clockwise from y", 0)}
          {figure("sun", "step_min", "Step", "minutes", 30)}
        </div>
        <Findings checked={editing.checked} about={([key]) => key === "sun"} />
      </fieldset>
      <fieldset>
        <legend>Daylight</legend>
        <div class="menus">
          {figure("daylight", "depth_m", "Depth", "m", 6)}
          {figure("daylight", "gap_m", "Gap", "m", 6)}
          {figure("daylight", "sun_h", "Sun", "h", 2)}
        </div>
        <small class="soft">
          A window needs the gap free in front of it, lights the bays within the depth, and is
          sunlit with that much sun.
        </small>
        <Findings checked={editing.checked} about={([key]) => key === "daylight"} />
      </fieldset>
    </>
  );
}
