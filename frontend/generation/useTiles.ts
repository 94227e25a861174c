import { api, call, type Tile, type TradeOffs } from "../api/client";
import { type Loaded, useLoaded } from "../api/useLoaded";
import { restMs } from "./sampling";
import { brushText, readBrush } from "./tradeOffs/brush";

export interface Tiles {
  generation: number;
  tiles: Tile[];
  tradeOffs?: TradeOffs;
}

const GENERATION = "/api/runs/{id}/generations/{generation}";

/** Load a generation's tiles, and its trade-offs if asked. A negative generation loads nothing. */
export function useTiles(
  id: string,
  generation: number,
  live: boolean,
  withTradeOffs = false,
  waitMs = 0,
): Loaded<Tiles> {
  const path = { id, generation };
  const within = withTradeOffs ? brushText(readBrush()) : "";
  const load = async () => {
    const [tiles, tradeOffs] = await Promise.all([
      call(api.GET(`${GENERATION}/tiles`, { params: { path, query: within ? { within } : {} } })),
      withTradeOffs ? call(api.GET(`${GENERATION}/trade-offs`, { params: { path } })) : undefined,
    ]);
    return { ...tiles, tradeOffs };
  };
  return useLoaded(generation < 0 ? null : `${generation} ${within}`, load, restMs(live), waitMs);
}
