/** Seeded noise and simulated weeks, for the monitor's tests and for measuring its false alarms. */
import { learn } from "../../runtime/programs/monitor/learning.ts";

export const SAMPLES_PER_WEEK = 4032;

export function seededRandom(seed) {
  const random = () => (seed = seed * 48271 % 2147483647) / 2147483647;
  return Object.assign(random, {
    gaussian: () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random()),
  });
}

/**
 * Feeds the learner a daily wave of 200 ± 60 with Gaussian noise. For each week it gives the share of samples
 * that raised each alarm, and the share at which a spike of ten sigma would have raised `high_anomaly`.
 */
export function simulateWeeks(weeks, sigma, seed = 1) {
  const random = seededRandom(seed);
  const learner = { forgetRate: 0.6, random };
  const slots = [];
  let memory;
  return Array.from({ length: weeks }, () => {
    const shares = { dev2: 0, anomaly: 0, ldt: 0, spikes: 0 };
    for (let i = 0; i < SAMPLES_PER_WEEK; i++) {
      const value = 200 + 60 * Math.sin(14 * Math.PI * i / SAMPLES_PER_WEEK) + sigma * random.gaussian();
      const spiked = learn(value + 10 * sigma, slots[i >> 1], memory, learner);
      const lesson = learn(value, slots[i >> 1], memory, learner);
      const grades = lesson.verdicts.map((verdict) => verdict.split("_")[1]);
      if (spiked.verdicts.includes("high_anomaly")) grades.push("spikes");
      for (const grade of grades) if (grade in shares) shares[grade] += 1 / SAMPLES_PER_WEEK;
      [slots[i >> 1], memory] = [lesson.weekly, lesson.memory];
    }
    return shares;
  });
}

export function meanShare(weeks, name) {
  return weeks.reduce((sum, week) => sum + week[name], 0) / weeks.length;
}
