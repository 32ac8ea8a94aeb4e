package record

// EvidenceFolder is the part of a run's folder for screenshots, logs, and whatever a lab's programs leave.
const EvidenceFolder = "evidence"
