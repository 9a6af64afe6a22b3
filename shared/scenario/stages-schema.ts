// The part of a scenario that says how long a ride's stages take, from the request to the pickup.
import * as z from 'zod';
import { LIMITS } from '../limits.ts';

const minutes = z.number().min(0).max(LIMITS.travelMinutes);
const factor = z.number().min(0.01).max(100);
const spread = z.number().min(0).max(10).describe('The standard deviation, as a share of the mean.');

export const stagesSchema = z
  .strictObject({
    accept: z.strictObject({ meanMinutes: minutes, spread }).describe("From a driver's offer until they accept it."),
    pickup: z
      .strictObject({
        fixedMinutes: minutes.describe('To set off, and to find the passenger, however near they are.'),
        driveFactor: factor.describe('Multiplies the time that travel gives for the drive.'),
        spread: spread.describe(
          'The standard deviation, as a share of the mean time beyond the quickest possible drive.',
        ),
      })
      .describe('From setting off until the vehicle reaches the passenger.'),
    kerb: z.strictObject({ meanMinutes: minutes, spread }).describe('From then until the ride starts.'),
  })
  .describe(
    "How long a ride's stages take. With it, rides are timed to the hundredth of a minute, and not in whole steps.",
  );

export type Stages = z.infer<typeof stagesSchema>;
