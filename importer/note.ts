/** Hears of a choice made for the user, or of a limit of the data. The report lists them. */
export type Note = (text: string) => void;
