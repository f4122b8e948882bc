import { type Metric, onCLS, onFCP, onINP, onLCP, onTTFB } from "web-vitals";

export function observeVitals(report: (metric: Metric) => void): void {
  for (const observe of [onCLS, onFCP, onINP, onLCP, onTTFB]) observe(report);
}
