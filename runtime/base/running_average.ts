/** A mean and a variance that forget the past at a steady rate. */
export interface Average {
  readonly mean: number;
  readonly variance: number;
}

export function blend(latest: number, past: number, weight: number): number {
  return weight * latest + (1 - weight) * past;
}

/** `weight` is the share of the new value. */
export function averagedWith({ mean, variance }: Average, value: number, weight: number): Average {
  return { mean: blend(value, mean, weight), variance: blend((value - mean) ** 2, variance, weight) };
}
