// The one conversion between messages and the core's types. Reading fails only on an enum value
// that this version does not know; everything else is left to Validate().
#pragma once

#include <string>

#include "absl/status/status.h"
#include "hindsight/observer.h"
#include "hindsight/options.h"
#include "hindsight/result.h"
#include "hindsight/v1/options.pb.h"
#include "hindsight/v1/result.pb.h"
#include "hindsight/v1/tracking_service.pb.h"
#include "hindsight/v1/window.pb.h"
#include "hindsight/window.h"

namespace hindsight::proto {

void Write(const Model& from, v1::Model& to);
void Write(const SensorModel& from, v1::SensorModel& to);
void Write(const Options& from, v1::Options& to);
void Write(const Progress& from, v1::Progress& to);
void Write(const Detection& from, v1::Detection& to);
void Write(const TrackPoint& from, v1::TrackPoint& to);
void Write(const IdentityDoubt& from, v1::IdentityDoubt& to);
void Write(const PossibleSwap& from, v1::PossibleSwap& to);
void Write(const Summary& from, v1::Summary& to);

// These leave out a scan's detections and a track's points and doubts, which are not repeated where
// it is spread over several messages.
void WriteHeading(const Scan& from, v1::Scan& to);
void WriteHeading(const Track& from, v1::Track& to);

// `path` names the model in errors.
absl::Status Read(const v1::Model& from, const std::string& path, Model& to);
absl::Status Read(const v1::Options& from, Options& to);
Progress Read(const v1::Progress& from);

// Adds the next part of a window, or all of it. The frame is read from parts that state one.
absl::Status Append(const v1::Window& part, bool continues_scan, Window& to);

// Adds the next page of a result, or all of it.
absl::Status Append(const v1::Result& page, Result& to);

}  // namespace hindsight::proto
