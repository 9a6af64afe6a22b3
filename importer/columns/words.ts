// What the words of a column's name mean, in whatever order and among whatever others.

const FROM =
  'start(?:ed|ing|s)?|beg[ia]n(?:ning|n)?|pick(?:ed)?(?:up)?|pu|orig(?:in[ea]?|em|en)?|dep|depart(?:ure|ed|ing)?|board(?:ed|ing)?|from|source|src|inici(?:o|al)|salida|recogida|partida|embarque|debut|abfahrts?|abhol(?:ung)?|von|partenza|inizio|vertrek|herkomst|asal|jemput|откуда|начал[оа]|подачи';
const TO =
  'end(?:ed|ing|e)?|drop(?:ped)?(?:off)?|do|dest(?:ination|ino|inazione)?|dst|arr|arriv(?:al|e|ed|ee|o)|finish(?:ed)?|complet(?:ed|ion)|alight(?:ed|ing)?|to|target|fi[nm]|fine|llegada|chegada|desembarque|ziel|ankunfts?|nach|aankomst|bestemming|eind|tujuan|куда|окончани[ея]|завершения';
const TIME =
  'time|datetime|timestamp|stamp|ts|dt|tm|at|epoch|unix|hora|horario|zeit(?:punkt)?|uhrzeit|heure|ora|tijd|waktu';
const DATE = 'date|day|fecha|data|datum|dia|jour|tag|tanggal';
const LONGITUDE = 'lon|lng|long|longitude?|longitudine|lange(?:ngrad)?|laenge(?:ngrad)?|x|easting';
const LATITUDE = 'lat|latitude?|latitudine|breite(?:ngrad)?|y|northing';
const PLACE =
  'zon[ea]|area|region|district|neighbou?rhood|taz|cell|h3|hex|geohash|zip|postcode|location|loc|point|place|position|station|node|link|address|tract|ward|ort|bezirk|gebiet|barrio|bairro|comuna|colonia|estacion|lugar|quartier|wijk';

const MEANINGS = {
  from: FROM,
  to: TO,
  /** These tell an end only where no other word does. */
  perhapsFrom: 's|o|p|a|1|first|initial',
  perhapsTo: 'e|d|b|2|last|final|stop|off|return',
  request:
    'req(?:uest(?:ed)?)?|rq|order(?:ed)?|book(?:ing|ed)|call(?:ed)?|created?|creation|submission|solicitud|pedido|demande|bestell(?:ung)?|anfrage',
  time: TIME,
  date: DATE,
  month: 'month|mes|monat|mois',
  year: 'year|ano|jahr|annee',
  longitude: LONGITUDE,
  latitude: LATITUDE,
  place: PLACE,
  id: 'id|no|nr|num|number|code|key|uuid|index|idx|plate',
  name: 'name|nom|nombre|nome|naam|label|title|bezeichnung',
  distance:
    'dist|distance|distancia|distanza|distanz|entfernung|strecke|afstand|jarak|км|расстояние|kms?|miles?|mileage|kilomet(?:er|re|ro)s?|met(?:er|re)s',
  duration: 'dur|duration|duracion|duracao|duree|durata|(?:fahrt?)?dauer|fahrzeit|duur|durasi|elapsed',
  trip: 'trip|ride|travel|journey|viaje|viagem|corrida|fahrt|trajet',
  fare: 'fare|price|cost|charged?|amount|amt|paid|revenue|tarifa?|precio|importe|monto|costo|valor|preco|(?:fahr|gesamt|grund)?preis|betrag|prix|montant|prezzo|importo|(?:rit)?prijs|harga|стоимость|цена',
  total: 'total|final|gross|paid|charged|actual|gesamt(?:preis)?|totale?',
  base: 'base|basic|flag|fall|initial|grund(?:preis)?',
  /** Parts of a fare, and figures about one. */
  part: 'tips?|tolls?|tax|vat|fees?|surge|surcharge|extras?|discount|promo|coupon|refund|commission|per|rate|min|minimum|max|multiplier|factor|type|class|method|payout|fuel|bonus|subsidy',
  surge: 'surge|multiplier|prime',
  /** What was foreseen, or befell someone other than the passenger on board. */
  aside:
    'est|estimated?|predicted|scheduled?|planned|latest|earliest|expected|eta|promised|quoted?|avg|average|driver|captain|updated?|modified|accept(?:ed)?|assign(?:ed)?|confirm(?:ation|ed)|payment|shift|wait(?:ing)?|empty|deadhead|idle|walk(?:ing)?|odometer|battery|straight|direct|haversine|delay',
  vehicle:
    'vehicle|veh|cab|car|taxi|driver|vehiculo|veiculo|conductor|motorista|fahrzeug|fahrer|vehicule|chauffeur|voertuig',
  status: 'status|state|outcome|result|estado|situacao|statut|stato',
  cancelled: 'cancell?(?:ed|ation)?|iscancell?ed|cancelad[oa]|storniert|annulee?',
  completed: 'completed?|success(?:ful)?',
  served: 'served|fulfill?ed|matched',
  currency: 'currency|ccy|moneda|moeda|devise|wae?hrung|valuta',
  city: 'city|ciudad|cidade|stadt|ville|citta|market',
};

export type Meaning = keyof typeof MEANINGS;

const PATTERNS = Object.entries(MEANINGS).map(
  ([meaning, words]) => [meaning, new RegExp(`^(?:${words})$`)] as [Meaning, RegExp],
);
const THING = `${TIME}|${DATE}|${LONGITUDE}|${LATITUDE}|${PLACE}`;
/** Two words written as one, such as "slat" or "Startzeit". */
const JOINED = [new RegExp(`^(${FROM}|${TO}|req|[sodep])(${THING})$`), new RegExp(`^(${THING})(${FROM}|${TO})$`)];
/** Scripts that put no spaces between words. */
const UNSPACED: readonly (readonly [RegExp, string])[] = [
  [/上[车車]|起[点點]|出[发發発]|[开開]始|乗車/g, 'from'],
  [/下[车車]|[终終][点點]|到[达達着]|[结結]束|目的地|降車|終了/g, 'to'],
  [/[时時][间間刻]|日時/g, 'time'],
  [/[经經経]度/g, 'lon'],
  [/[纬緯]度/g, 'lat'],
  [/距[离離]|里程/g, 'distance'],
  [/[车車][费費]|金[额額]|[费費]用|運賃/g, 'fare'],
];

export function wordsOf(name: string): string[] {
  const spaced = UNSPACED.reduce((text, [pattern, word]) => text.replace(pattern, ` ${word} `), name.slice(0, 200))
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|(?<=\p{L})(?<!\b[hH])(?=\d)/gu, ' ');
  return (spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).flatMap((word) => {
    if (PATTERNS.some(([, pattern]) => pattern.test(word))) return word;
    return (
      JOINED.map((pattern) => pattern.exec(word))
        .find(Boolean)
        ?.slice(1) ?? word
    );
  });
}

export function meaningsOf(name: string): Set<Meaning> {
  const words = wordsOf(name);
  return new Set(
    PATTERNS.filter(([, pattern]) => words.some((word) => pattern.test(word))).map(([meaning]) => meaning),
  );
}

/** The end of a trip that a name speaks of, if it speaks of just one. */
export function sideOf(meanings: ReadonlySet<Meaning>): 'origin' | 'destination' | undefined {
  const isSaid = meanings.has('from') || meanings.has('to');
  const [from, to] = isSaid ? (['from', 'to'] as const) : (['perhapsFrom', 'perhapsTo'] as const);
  return meanings.has(from) === meanings.has(to) ? undefined : meanings.has(from) ? 'origin' : 'destination';
}

/** A name without the words that tell its end, so that the two ends' names can be compared. */
export function stemOf(name: string): string {
  const isSide = (word: string): boolean => /^(up|off)$/.test(word) || sideOf(meaningsOf(word)) !== undefined;
  return wordsOf(name)
    .filter((word) => !isSide(word))
    .join(' ');
}
