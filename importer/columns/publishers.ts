/** What is known of a publisher's files beyond what their column names say. */
export interface Publisher {
  readonly name: string;
  /** Tested against the bare column names, joined by spaces. */
  readonly signature: RegExp;
  readonly timeZone: string;
  readonly roundedSeconds?: number;
  /** The duration column is in seconds, and truer than the end time. */
  readonly hasSeconds?: boolean;
  /** Coordinates are the centres of areas, to hide where trips really start and end. */
  readonly hasCentres?: boolean;
  /** Its rides are ordered by app, whether or not the file has request times. */
  readonly isApp?: boolean;
  /** Ids that stand for no zone. */
  readonly unknownIds?: readonly string[];
}

/** All of them record miles and dollars. */
export const PUBLISHED = { distanceUnit: 'miles', currency: 'USD', highestFare: 1000 } as const;

const TLC = { timeZone: 'America/New_York', unknownIds: ['0', '264', '265'] };
const CHICAGO = { timeZone: 'America/Chicago', roundedSeconds: 900, hasSeconds: true, hasCentres: true };

const PUBLISHERS: readonly Publisher[] = [
  {
    ...TLC,
    name: 'TLC high-volume FHV',
    signature: /\b(hvfhslicensenum|basepassengerfare)\b/,
    hasSeconds: true,
    isApp: true,
  },
  { ...TLC, name: 'TLC FHV', signature: /\bdispatchingbasenum/ },
  { ...TLC, name: 'TLC yellow', signature: /\btpep/ },
  { ...TLC, name: 'TLC green', signature: /\b(lpep|ehailfee)/ },
  { ...TLC, name: 'TLC yellow', signature: /\bmtatax\b|^(?=.*\btripdistance\b).*\bstoreand(fwdflag|forward)\b/ },
  { ...TLC, name: 'TLC', signature: /\bpulocationid\b/ },
  {
    ...CHICAGO,
    name: 'Chicago ride-hailing',
    signature: /^(?=.*\btripstarttimestamp\b).*\bsharedtripauthorized\b/,
    isApp: true,
  },
  { ...CHICAGO, name: 'Chicago taxi', signature: /^(?=.*\btripstarttimestamp\b).*\b(pickupcommunityarea|taxiid)\b/ },
];

export function publisherOf(bareNames: readonly string[]): Publisher | undefined {
  return PUBLISHERS.find(({ signature }) => signature.test(bareNames.join(' ')));
}
