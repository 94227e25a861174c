/** Asking less often in a crowd, so that a hall's pages together ask no more than a class's. */

const FEW = 40; // Up to so many people, nobody holds back.
const REST_MS_PER_PERSON = 25; // So all together ask 40 times a second for something live.
const VOTERS_FIRST_MS_PER_PERSON = 2;
const WATCHERS_MS_PER_PERSON = 6;

const myPlace = Math.random(); // In each queue, from 0 to 1.
let crowd = 0;

/** Say how many people have this page's run open. Hosts, whom all look to, never hold back. */
export function setCrowd(present: number, isHost: boolean): void {
  crowd = isHost || present <= FEW ? 0 : present;
}

/** The least wait between two loads of something that keeps changing. */
export function crowdRestMs(): number {
  return REST_MS_PER_PERSON * crowd;
}

/** How long to wait before acting on news that all hear at once, so that they do not ask at once. */
export function staggerMs(): number {
  return myPlace * crowdRestMs();
}

/** The same for what stands beside the designs, and can wait longer. */
export function idleStaggerMs(): number {
  return 2 * staggerMs();
}

/** How long someone who only watches lets the voters fetch a new round's designs first. */
export function watcherWaitMs(): number {
  return (VOTERS_FIRST_MS_PER_PERSON + myPlace * WATCHERS_MS_PER_PERSON) * crowd;
}
