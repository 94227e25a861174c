/** Where each built-in preset is listed: under a way in, under a paper, or both. */
import type { Preset } from "../api/client";

export interface Group {
  /** Names its section in a page's address. */
  id: string;
  title: string;
  summary: string;
  /** The problems whose presets it lists, in this order. */
  problems: string[];
}

export const WAYS = {
  breed: {
    id: "breed",
    title: "Breed by eye",
    summary: "Pick the forms that you like, alone or with a group, and see their offspring.",
    problems: ["plants", "free"],
  },
  structure: {
    id: "structure",
    title: "Make a structure",
    summary: "Say what holds it and what it must carry, and get different forms that do.",
    problems: ["structure"],
  },
  building: {
    id: "building",
    title: "Make a building",
    summary: "Draw a site, and see what fits on it with daylight inside and sun next door.",
    problems: ["building", "house"],
  },
  rules: {
    id: "rules",
    title: "Draw with rules",
    summary: "Write a few lines of rules, and watch the form grow as you type.",
    problems: ["free-rules", "tree"],
  },
} satisfies Record<string, Group>;

export const PAPERS: (Group & { topic: string })[] = [
  {
    id: "hornby",
    title: "Hornby and Pollack (2001)",
    topic: "Tables",
    summary:
      "They evolved the rules that build a table, so that one rule can make every leg, and had some of the tables printed.",
    problems: ["table"],
  },
  {
    id: "coates",
    title: "Coates, Broughton and Jackson (1999)",
    topic: "Form and space",
    summary:
      "They grew branching forms of touching balls, and let a person's eye, the wind, the sun or the need for rooms decide which would breed.",
    problems: [
      "free",
      "windtunnel",
      "flytrap",
      "suntrap",
      "sun-and-flies",
      "enclosure",
      "connectivity",
      "symbiosis",
      "multi-goal",
    ],
  },
  {
    id: "wang",
    title: "Wang (2004)",
    topic: "Emerging shapes",
    summary:
      "Where shapes overlap, new ones appear that nobody drew. The thesis calls them subshapes, and uses evolution to find them.",
    problems: ["subshapes"],
  },
  {
    id: "popovici",
    title: "Popovici (2005)",
    topic: "Families",
    summary:
      "The report evolves one set of rules for a whole family of tables: give it a height, and it builds a table to match.",
    problems: ["family", "family-table", "family-sizes"],
  },
  {
    id: "zhang",
    title: "Zhang (2009)",
    topic: "Beams and shapes",
    summary:
      "The thesis evolves rules that fill the cells of a flat grid, first to match a given shape and then to make the cross-section of a beam.",
    problems: ["beam", "shape"],
  },
];

export function presetsIn({ problems }: Group, presets: Preset[]): Preset[] {
  return problems.flatMap((problem) => presets.filter((each) => each.problem === problem));
}
