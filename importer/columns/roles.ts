import { didYouMean, InputError } from '../../shared/errors.ts';

const FROM =
  '(?:trip|ride|[tl]pep)?(?:pickup|pickedup|pu|start|started|starting|begin|origin|orig|from|source|src|o|departure|depart|departed)(?:trip|ride)?';
const TO =
  '(?:trip|ride|[tl]pep)?(?:dropoff|droppedoff|drop|do|end|ended|ending|finish|destination|dest|dst|to|target|d|arrival|arrive|arrived|return)(?:trip|ride)?';
const ARRIVE = `(?:${TO}|completed|completion|finished|stop)`;
const WHEN = '(?:date(?:and)?time|timestamp|time|at|on|ts|dt|epoch|unix)(?:utc|local|iso|epoch|unix|ms|s|tr)?';
const DAY = '(?:date|day)';
const TRIP = '(?:trip|ride|travel|total|covered)?';
const LENGTH = '(?:miles?|mi|kms?|kilomet(?:er|re)s?|met(?:er|re)s?|m)';
const SPAN = '(?:seconds?|secs?|s|minutes?|mins?|hours?|hrs?|h|milliseconds|millis|ms)';
const AREA =
  '(?:zone|taxizone|communityarea|area|region|(?:council)?district|neighbou?rhood|taz|cell|h3|zip|post(?:al)?code)';
const SPOT = '(?:location|point|place|position|coordinates|coords|latlon|latlng|latlong|geom|geometry|wkt)';
const KEY = '(?:id|no|nr|num|number|code|key|uuid|hash)';
export const CURRENCIES =
  'usd|eur|gbp|sgd|cad|aud|nzd|chf|jpy|cny|inr|brl|mxn|sek|nok|dkk|pln|hkd|krw|zar|czk|huf|ron|idr|thb|myr|vnd|twd|ars|clp|cop|aed|sar|ils|egp|ngn|kes|rub|uah|pkr';
const MONEY = `(?:in)?(?:${CURRENCIES}|dollars|euros|cents)?`;

const when = (end: string): string[] => [`${end}${WHEN}`, `${WHEN}(?:of)?${end}`];
/** A moment on the way to the pickup, such as `driver_accepted_on` or `scheduled_pickup_time`. */
const stage = (word: string): string[] => {
  const whose = '(?:driver|vehicle|car|trip|ride|order|pickup)?';
  const named = `${whose}(?:${word})(?:at|for)?(?:pickup|origin|start|departure)?`;
  return [...when(named), named];
};
const zone = (end: string): string[] => [
  `${end}(?:location|${AREA}|station|stop|node)?(?:id|code|number|no)`,
  `${end}${AREA}`,
  `${AREA}(?:id)?${end}`,
  `${end}(?:location|zone|area|station|stop|place)name|${end}(?:station|censustract)|censustract${end}`,
  `${end}(?:centroid)?${SPOT}`,
];
const axis = (end: string, word: string): string[] => [
  `${end}(?:centroid|location|point|station|block|gps)?(?:${word})(?:deg)?`,
  `(?:${word})${end}`,
];

/** What a column can mean, and the bare names that say so, the likeliest first. */
const NAMES = {
  start: [...when(FROM), 'start|started|departure|depart', `${TRIP}(?:datetime|timestamp)|time`],
  startDate: [`${FROM}${DAY}`, `${TRIP}date|servicedate|day`],
  end: [...when(ARRIVE), 'end|ended|arrival|finish'],
  endDate: [`${ARRIVE}${DAY}`],
  request: when('(?:request|requested|order|ordered|booking|booked|call|created)'),
  accepted: stage('accept(?:ed|ance)?|assign(?:ed|ment)?|match(?:ed)?|confirm(?:ed|ation)?'),
  onScene: stage('onscene|onsite|atpickup|reach(?:ed)?|arriv(?:al|ed?)'),
  scheduled: stage('schedul(?:ed?)?|reserv(?:ed|ation)|planned|bookedfor|(?:requested|desired|earliest)(?=pickup)'),
  duration: [
    `${TRIP}(?:duration|time|length)(?:in)?${SPAN}`,
    `${TRIP}(?:seconds|minutes)`,
    `${TRIP}duration|(?:trip|ride|travel)time`,
  ],
  origin: [...zone(FROM), 'origin|from|source|pickup'],
  destination: [...zone(TO), 'destination|dest|to|target|dropoff'],
  originLongitude: axis(FROM, 'longitude|long|lon|lng|x'),
  originLatitude: axis(FROM, 'latitude|lat|y'),
  destinationLongitude: axis(TO, 'longitude|long|lon|lng|x'),
  destinationLatitude: axis(TO, 'latitude|lat|y'),
  route: ['polyline|route|path|trajectory|geom|geometry|wkt'],
  distance: [
    `${TRIP}(?:distance|dist|length)(?:travell?ed)?(?:in)?${LENGTH}`,
    `${TRIP}(?:miles|mileage|kms?|kilomet(?:er|re)s|met(?:er|re)s)`,
    `${TRIP}(?:distance|dist)(?:travell?ed)?`,
  ],
  fare: [
    `final(?:fare|price|cost)(?:amount)?${MONEY}`,
    `(?:fare(?:amount|amt)?|basepassengerfare)${MONEY}`,
    `(?:trip|ride|passenger|meter|metered)?(?:fare|price|cost)(?:amount|paid)?${MONEY}`,
    `(?:total(?:fare|price|cost)(?:amount)?|total(?:amount|amt)?|triptotal|amount|revenue|bookingvalue)${MONEY}`,
    `(?:trip|ride|order)value${MONEY}`,
  ],
  vehicle: [
    `(?:vehicle|veh|cab|car|taxi)${KEY}|medallion(?:number)?|(?:licen[cs]e|number)plate`,
    `(?:driver|hacker|chauffeur)${KEY}|hacklicense`,
    'vehicle|cab|taxi|driver',
  ],
  emptyDistance: [`(?:empty|deadhead|vacant|cruising)(?:distance|dist)?(?:in)?${LENGTH}?(?:before)?`],
  pay: [`(?:driver(?:pay|payout|earnings)|pay)(?:${CURRENCIES}|cents)?`],
  /** How long after `start` the passenger was picked up. No name says that for sure. */
  wait: [],
  tripId: ['(?:trip|ride|order|booking|request|journey)(?:id|uuid|no|nr|number|key)', 'id|uuid|uniquekey'],
  status: [],
  currency: [],
  city: [],
};

export type Role = keyof typeof NAMES;
export type Columns = Readonly<Partial<Record<Role, string>>>;
export type End = 'origin' | 'destination';
/** The times between a request and its pickup. Only a fitted twin uses them. */
export const STAGE_ROLES = ['accepted', 'onScene', 'scheduled'] as const;
export const ENDS = ['origin', 'destination'] as const;
export const ROLES = Object.keys(NAMES) as Role[];
const PATTERNS = new Map(ROLES.map((role) => [role, NAMES[role].map((names: string) => new RegExp(`^(?:${names})$`))]));

/** A column's or property's name without case, spaces or punctuation. */
export function bareName(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Reads `--column ROLE=NAME`. An empty name says that no column has the role. */
export function parseColumns(assignments: readonly string[]): Columns {
  return Object.fromEntries(
    assignments.map((assignment) => {
      const [, typed, name] = assignment.match(/^([^=]+)=(.*)$/s) ?? [];
      if (name === undefined) {
        throw new InputError(`--column is "${assignment}". Write it as ROLE=NAME, such as start=pickup_time.`);
      }
      const role = ROLES.find((each) => bareName(each) === bareName(typed));
      if (!role) throw new InputError(`--column: "${typed}" is no role. ${didYouMean(typed, ROLES)}`);
      return [role, name.trim()];
    }),
  );
}

export function findColumn(names: readonly string[], typed: string): string | undefined {
  return names.includes(typed) ? typed : names.find((name) => name !== '' && bareName(name) === bareName(typed));
}

/** The user's columns, as this table spells them. A number that is no name counts the columns from 1. */
export function givenIn(names: readonly string[], given: Columns): Columns {
  return Object.fromEntries(
    Object.entries(given).flatMap(([role, typed]) => {
      const name =
        typed &&
        (findColumn(names, typed) ?? (/^\d+$/.test(typed) ? names[Number(typed) - 1] || undefined : undefined));
      return name === undefined ? [] : [[role, name]];
    }),
  );
}

/** The names that are usual for a role, the likeliest first. */
export function namedAs(role: Role, names: readonly string[]): string[] {
  const bare = names.map(bareName);
  return (PATTERNS.get(role) ?? []).flatMap((pattern) => names.filter((_, index) => pattern.test(bare[index])));
}

/** Each role's column by names alone: the one that the user named if the table has it, or else the likeliest. */
export function matchColumns(names: readonly string[], given: Columns): Partial<Record<Role, string>> {
  const columns: Partial<Record<Role, string>> = {};
  for (const role of ROLES) {
    const name = given[role] && findColumn(names, given[role]);
    if (name) columns[role] = name;
  }
  for (const role of ROLES) {
    if (columns[role] || given[role] === '') continue;
    const name = namedAs(role, names).find((each) => !Object.values(columns).includes(each));
    if (name) columns[role] = name;
  }
  return columns;
}
