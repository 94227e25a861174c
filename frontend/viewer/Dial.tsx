/** A view's slider, which has the server build the design again at another value. */
import { integerQuery, setQuery } from "../address";
import { api, call, type Grown, type View } from "../api/client";
import { useLoaded } from "../api/useLoaded";
import { Slider } from "../controls/Slider";

type Dial = NonNullable<View["dial"]>;

function settingOf({ setting, settings, least, most }: Dial): number {
  return Math.min(Math.max(integerQuery(setting) ?? Number(settings[setting]), least), most);
}

/** The design with its dial where the URL says. It stays as it is while that is on its way. */
export function useDialled(grown: Grown, rules: string, problem: string | null): Grown {
  const dial = grown.views.find((view) => view.dial)?.dial;
  const isMoved = dial && settingOf(dial) !== dial.settings[dial.setting];
  const settings = dial && { ...dial.settings, [dial.setting]: settingOf(dial) };
  const { data } = useLoaded(isMoved ? `${settingOf(dial)} ${rules}` : null, async () => ({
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
