/** A view's sliders, which have the server build the design again at other values. */
import { integerQuery, setQuery } from "../address";
import { api, call, type Grown, type View } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Slider } from "../controls/Slider";

type Dial = View["dials"][number];

function settingOf({ setting, settings, least, most }: Dial): number {
  return Math.min(Math.max(integerQuery(setting) ?? Number(settings[setting]), least), most);
}

/** The design with its dials where the URL says. It stays as it is while that is on its way. */
export function useDialled(grown: Grown, rules: string, problem: string | null): Grown {
  const dials = grown.views.flatMap((view) => view.dials);
  const isMoved = dials.some((dial) => settingOf(dial) !== dial.settings[dial.setting]);
  const dialled = Object.fromEntries(dials.map((dial) => [dial.setting, settingOf(dial)]));
  const settings = { ...dials[0]?.settings, ...dialled };
  const { data } = useLoaded(isMoved ? `${JSON.stringify(dialled)} ${rules}` : null, async () => ({
    rules,
    grown: await call(api.POST("/api/grow", { body: { rules, problem, settings } })),
  }));
  return isMoved && data?.rules === rules ? data.grown : grown;
}

export function DialSlider({ dial }: { dial: Dial }) {
  return (
    <div class="dial">
      <span>
        {dial.label} <b>{settingOf(dial)}</b>
      </span>
      <Slider
        label={dial.label}
        min={dial.least}
        max={dial.most}
        value={settingOf(dial)}
        onSlide={(value) => setQuery({ [dial.setting]: value })}
      />
    </div>
  );
}
