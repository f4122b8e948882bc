"use client";
import { useEffect, useEffectEvent } from "react";
import { type Metric, onCLS, onFCP, onINP, onLCP, onTTFB } from "web-vitals";

export function useReportWebVitals(report: (metric: Metric) => void): void {
  const onMetric = useEffectEvent(report);
  useEffect(() => {
    // The library has no way to stop observing.
    let isMounted = true;
    for (const observe of [onCLS, onFCP, onINP, onLCP, onTTFB])
      observe((metric: Metric) => isMounted && onMetric(metric));
    return () => void (isMounted = false);
  }, []);
}
