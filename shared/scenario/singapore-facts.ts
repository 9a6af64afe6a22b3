/** The main island in squares of 2.4 km, north at the top. */
export const LAND = {
  southWest: { longitude: 103.605, latitude: 1.235 },
  squareKm: 2.4,
  rows: [
    '........###.........',
    '....########........',
    '...###########......',
    '...############.....',
    '..#################.',
    '.###################',
    '.###################',
    '.###############....',
    '.#.###.######.......',
    '#.####...###........',
    '##.#......#.........',
  ],
} as const;

export type Place = readonly [name: string, longitude: number, latitude: number, weight: number];

/** Thousands of residents, rounded from the 2020 census (Department of Statistics) by URA planning area. */
export const TOWNS: readonly Place[] = [
  ['Bedok', 103.93, 1.327, 275],
  ['Jurong West', 103.71, 1.343, 265],
  ['Tampines', 103.95, 1.351, 260],
  ['Woodlands', 103.79, 1.438, 255],
  ['Sengkang', 103.89, 1.391, 250],
  ['Hougang', 103.89, 1.37, 230],
  ['Yishun', 103.84, 1.427, 220],
  ['Choa Chu Kang', 103.745, 1.386, 190],
  ['Punggol', 103.905, 1.401, 175],
  ['Ang Mo Kio', 103.845, 1.372, 160],
  ['Bukit Batok', 103.75, 1.354, 160],
  ['Bukit Merah', 103.82, 1.282, 150],
  ['Pasir Ris', 103.95, 1.371, 145],
  ['Bukit Panjang', 103.77, 1.38, 140],
  ['Toa Payoh', 103.855, 1.336, 120],
  ['Serangoon', 103.87, 1.361, 115],
  ['Geylang', 103.89, 1.319, 110],
  ['Sembawang', 103.82, 1.45, 105],
  ['Kallang', 103.865, 1.315, 100],
  ['Queenstown', 103.795, 1.301, 95],
  ['Clementi', 103.765, 1.312, 90],
  ['Bishan', 103.845, 1.353, 85],
  ['Jurong East', 103.74, 1.335, 80],
  ['Bukit Timah', 103.79, 1.328, 80],
  ['Novena', 103.845, 1.324, 50],
  ['Marine Parade', 103.905, 1.305, 45],
  ['Tanglin', 103.82, 1.307, 20],
];

/** The places are real. Their weights, in per cent of jobs, are estimates. */
export const JOB_CENTRES: readonly Place[] = [
  ['Downtown', 103.851, 1.283, 27],
  ['Orchard', 103.833, 1.304, 10],
  ['Bugis', 103.857, 1.3, 8],
  ['one-north', 103.788, 1.299, 7],
  ['Jurong East', 103.742, 1.333, 7],
  ['Paya Lebar', 103.893, 1.325, 7],
  ['Changi Airport', 103.988, 1.357, 6],
  ['HarbourFront', 103.815, 1.269, 5],
  ['Changi Business Park', 103.964, 1.335, 5],
  ['Pioneer', 103.69, 1.317, 5],
  ['Tuas', 103.64, 1.315, 5],
  ['Ang Mo Kio', 103.858, 1.378, 4],
  ['Woodlands', 103.79, 1.445, 4],
];

/** Demand at each full hour from midnight, as an invented share of the morning's highest. */
export const DEMAND_BY_HOUR: readonly number[] = [
  0.3, 0.18, 0.12, 0.08, 0.08, 0.14, 0.3, 0.55, 0.75, 1, 0.62, 0.55, 0.58, 0.58, 0.55, 0.55, 0.6, 0.75, 0.92, 0.85,
  0.68, 0.65, 0.6, 0.45,
];
