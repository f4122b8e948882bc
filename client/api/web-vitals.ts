"use client";
import { useEffect, useEffectEvent } from "react";
import type { Metric } from "web-vitals";
import { observeVitals } from "../content/vitals.ts";

export function useReportWebVitals(report: (metric: Metric) => void): void {
  const onMetric = useEffectEvent(report);
  useEffect(() => {
    // The library has no way to stop observing.
    let isMounted = true;
    observeVitals((metric) => isMounted && onMetric(metric));
    return () => void (isMounted = false);
  }, []);
}
