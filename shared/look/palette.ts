/** The colours of the dashboard and of reports. Blue against orange, and purple against green, stay apart for colour-blind eyes. */
export const LIGHT = {
  av: '#1560c9',
  hv: '#dd7300',
  third: '#8a4bab',
  ink: '#17202e',
  muted: '#5c6879',
  line: '#e2e6ec',
  ground: '#e8edf3',
  land: [253, 253, 254],
  /** A shortage, or more of anything. */
  high: [160, 100, 190],
  /** A surplus. */
  low: [128, 196, 140],
};

export type Palette = Readonly<typeof LIGHT>;

export const DARK: Palette = {
  av: '#62b0ff',
  hv: '#ffab45',
  third: '#c896e6',
  ink: '#e9edf3',
  muted: '#98a4b5',
  line: '#262f3c',
  ground: '#0c1118',
  land: [31, 39, 51],
  high: [150, 76, 186],
  low: [36, 112, 70],
};
