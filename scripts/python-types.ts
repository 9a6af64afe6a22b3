// Writes the Python package's typed dictionaries from the JSON Schemas of what a model is asked and answers.
import * as z from 'zod';
import * as decisions from '../shared/protocol/decisions.ts';
import { turnEnvelope } from '../shared/protocol/endpoints.ts';

type Json = z.core.JSONSchema.JSONSchema;
/** Python's annotation for each key. */
type Fields = Record<string, string>;

const HEADER = `"""What a model is asked and answers. The keys are those of the protocol, whose page says what each means."""

# Generated from shared/protocol/decisions.ts by "npm run format". Do not edit.
from typing import Any, Literal, NotRequired, TypedDict

Point = list[float]
ByZone = list[list[int]]`;

/** The class of the objects under a key. Users import these names, so they must stay. */
const CLASS_NAMES: Record<string, string> = {
  appeal: 'Appeal',
  asking: 'Trip',
  assignments: 'Assignment',
  batteries: 'Battery',
  bonuses: 'Bonus',
  charges: 'Charge',
  comingFree: 'ComingFree',
  nextRides: 'Assignment',
  offers: 'Assignment',
  declines: 'Decline',
  depots: 'Depot',
  forecast: 'Forecast',
  hvDepartures: 'Departures',
  hvMoves: 'MoveChance',
  moveBonuses: 'MoveBonus',
  moves: 'Move',
  positions: 'Positions',
  requests: 'Request',
  'AcceptDecision.strategic': 'StrategicChoice',
  'RepositionDecision.strategic': 'StrategicMoves',
};

/** A class lists only the keys that its base lacks. */
const BASES: Record<string, string> = {
  Request: 'Trip',
  RepositionTurn: '_Turn',
  AcceptTurn: '_Turn',
  _OperatorTurn: '_Turn',
  ControlTurn: '_OperatorTurn',
  PriceTurn: '_OperatorTurn',
  RepositionDecision: '_Decision',
  AcceptDecision: '_Decision',
  ControlDecision: '_Decision',
  PriceDecision: '_Decision',
};

/** Keys whose annotation does not follow from their schema. */
const ANNOTATIONS: Fields = { idleAvs: 'ByZone', idleHvs: 'ByZone', solve: 'dict[str, Any]' };
/** The schemas let any number pass as an id, so that the world can refuse one order alone. Models use them as indexes. */
const IDS = ['vehicle', 'vehicles', 'request', 'to', 'depot', 'stopCharging', 'holds'];
const SCALARS: Fields = { integer: 'int', number: 'float', boolean: 'bool', string: 'str', null: 'None' };
/** Python's keywords that a key might be. A class with one needs the functional syntax. */
const KEYWORDS = /^(and|as|class|for|from|global|if|import|in|is|not|or|pass|return|while|with|yield)$/;

const TURNS = {
  RepositionTurn: decisions.repositionObservation,
  AcceptTurn: decisions.acceptObservation,
  PriceTurn: decisions.priceObservation,
  ControlTurn: decisions.controlObservation,
};
const DECISIONS = {
  RepositionDecision: decisions.repositionDecision,
  AcceptDecision: decisions.acceptDecision,
  ControlDecision: decisions.controlDecision,
  PriceDecision: decisions.priceDecision,
};

export function pythonTypes(): string {
  const classes = new Classes();
  const { dueInMs } = turnEnvelope.shape;
  for (const [name, schema] of Object.entries(TURNS)) classes.add(name, jsonOf(schema.extend({ dueInMs })));
  for (const [name, schema] of Object.entries(DECISIONS)) classes.add(name, jsonOf(schema));
  classes.addCommon('_Turn', Object.keys(TURNS));
  classes.addCommon('_OperatorTurn', ['ControlTurn', 'PriceTurn']);
  classes.addCommon('_Decision', Object.keys(DECISIONS));
  return `${[HEADER, ...classes.sources()].join('\n\n\n')}\n`;
}

function jsonOf(schema: z.ZodType): Json {
  return z.toJSONSchema(schema, { io: 'input' });
}

class Classes {
  readonly #fields = new Map<string, Fields>();

  /** Also adds the classes of the objects inside it. */
  add(name: string, { properties = {}, required = [] }: Json): void {
    const fields: Fields = {};
    for (const [key, json] of Object.entries(properties)) {
      const annotation = ANNOTATIONS[key] ?? this.#annotationOf(json as Json, name, key);
      fields[key] = required.includes(key) ? annotation : `NotRequired[${annotation}]`;
    }
    if (JSON.stringify(this.#fields.get(name) ?? fields) !== JSON.stringify(fields)) {
      throw new Error(`Two different objects would both be the class ${name}. Tell them apart in CLASS_NAMES.`);
    }
    this.#fields.set(name, fields);
  }

  /** A base with the keys that some classes share. */
  addCommon(name: string, members: readonly string[]): void {
    const all = members.map((member) => this.#fieldsOf(member));
    const shared = Object.entries(all[0]).filter(([key, annotation]) => all.every((each) => each[key] === annotation));
    this.#fields.set(name, Object.fromEntries(shared));
  }

  /** Each class comes after its base and the classes that it names. */
  sources(): string[] {
    const sources = new Map<string, string>();
    const write = (name: string): void => {
      if (sources.has(name)) return;
      const named = Object.values(this.#fieldsOf(name)).flatMap((annotation) => annotation.split(/\W+/));
      for (const other of [BASES[name], ...named]) if (this.#fields.has(other)) write(other);
      sources.set(name, this.#sourceOf(name));
    };
    for (const name of this.#fields.keys()) write(name);
    return [...sources.values()];
  }

  #fieldsOf(name: string): Fields {
    return this.#fields.get(name) ?? {};
  }

  #annotationOf(json: Json, owner: string, key: string): string {
    if (json.anyOf) return json.anyOf.map((choice) => this.#annotationOf(choice, owner, key)).join(' | ');
    if (json.enum) return `Literal[${json.enum.map((value) => JSON.stringify(value)).join(', ')}]`;
    if (json.prefixItems && /point$/i.test(key)) return 'Point';
    if (json.items && !json.prefixItems) return `list[${this.#annotationOf(json.items as Json, owner, key)}]`;
    if (json.type === 'number' && IDS.includes(key)) return 'int';
    if (`${json.type}` in SCALARS) return SCALARS[`${json.type}`];
    if (Object.keys(json).every((keyword) => keyword === 'description')) return 'Any';
    const name = CLASS_NAMES[`${owner}.${key}`] ?? CLASS_NAMES[key];
    if (!json.properties || !name) {
      throw new Error(`${owner}.${key} has no type in Python. Add it to CLASS_NAMES or to ANNOTATIONS.`);
    }
    this.add(name, json);
    return name;
  }

  #sourceOf(name: string): string {
    const fields = this.#fieldsOf(name);
    if (Object.keys(fields).some((key) => KEYWORDS.test(key))) {
      const pairs = Object.entries(fields).map(([key, annotation]) => `"${key}": ${annotation}`);
      return `${name} = TypedDict("${name}", {${pairs.join(', ')}})`;
    }
    const inherited = this.#fieldsOf(BASES[name]);
    const differing = Object.keys(inherited).find((key) => inherited[key] !== fields[key]);
    if (differing) throw new Error(`${name} differs from ${BASES[name]} in ${differing}. Give it another in BASES.`);
    const own = Object.keys(fields).filter((key) => !(key in inherited));
    const body = own.length > 0 ? own.map((key) => `${key}: ${fields[key]}`) : ['"""Has no keys."""'];
    return [`class ${name}(${BASES[name] ?? 'TypedDict'}):`, ...body].join('\n    ');
  }
}
