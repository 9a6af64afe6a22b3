/** Hears of a choice made for the user, or of a limit of the data. A warning says that the reading may be wrong. */
export type Note = (text: string, level?: 'warning') => void;
