// The part of Columns that works out what kind of table it is, and which columns that kind uses.
#include <algorithm>
#include <utility>

#include "client/formats/columns.h"
#include "client/formats/text.h"

namespace hindsight::formats {

bool Columns::HasPosition() const {
  if (frame_ == Frame::kImage) return Has(Role::kLeft, 2);
  if (frame_ == Frame::kCartesian) return Has(Role::kX, 2);
  return Has(Role::kLat, 2) || Has(Role::kLatLon) || Has(Role::kLonLat);
}

// A frame number stays beside a clock, in case the clock is too coarse to tell frames apart.
void Columns::ChooseTime() {
  const bool unknown_unit = At(Role::kTime).rank >= kRoleCount;
  if (IsChosen(Role::kTime)) Drop(Role::kFrame);
  if (Has(Role::kFrame) && (unknown_unit || IsChosen(Role::kFrame))) Drop(Role::kTime);
  Reassign(Role::kFrame, Role::kTime);
  Reassign(Role::kDate, Role::kTime);
}

void Columns::UseFramesAsTime() {
  Drop(Role::kTime, Role::kDate);
  Reassign(Role::kFrame, Role::kTime);
}

// Centres and positions in one cell serve where they are chosen, or there is nothing plainer.
void Columns::ChoosePositionForm() {
  const bool from_sensor = Has(Role::kRange, 2) ||
                           (Has(Role::kAzimuth) && (Has(Role::kSensorX) || Has(Role::kSensorLat)));
  const bool plain = Has(Role::kX, 2) || Has(Role::kLat, 2) || Has(Role::kLeft, 2) || from_sensor;
  const bool centres = Has(Role::kCentreX, 2) && (IsChosen(Role::kCentreX) || !plain);
  if (centres) {
    // With a depth or a length, it is a solid's centre, and not that of a box in an image.
    boxes_are_centred_ = Has(Role::kWidth, 2) && !Has(Role::kZ) && !Has(Role::kSizeLength);
    const Role first = boxes_are_centred_ ? Role::kLeft : Role::kX;
    Drop(first, first + 1);
    Reassign(Role::kCentreX, first);
    Reassign(Role::kCentreY, first + 1);
  }
  Drop(Role::kCentreX, Role::kCentreY);
  for (const Role role : {Role::kLonLat, Role::kLatLon}) {
    if (!IsChosen(role) && (plain || centres)) Drop(role);
    if (Has(role)) Drop(Role::kLat, Role::kLon);
  }
  if (Has(Role::kLonLat)) Drop(IsChosen(Role::kLatLon) ? Role::kLonLat : Role::kLatLon);
}

void Columns::ChooseFrame() {
  // Tracks of boxes are written with x, y, w and h.
  if (content_ == Content::kTracks && Has(Role::kX, 2) && Has(Role::kWidth, 2)) {
    Reassign(Role::kX, Role::kLeft);
    Reassign(Role::kY, Role::kTop);
  }
  const auto weight = [&](Role role, int count = 2) {
    return !Has(role, count) ? 0 : IsChosen(role) || IsChosen(role + (count - 1)) ? 2 : 1;
  };
  const int cartesian = weight(Role::kX);
  const int geodetic =
      std::max({weight(Role::kLat), weight(Role::kLatLon, 1), weight(Role::kLonLat, 1)});
  const int image = Has(Role::kWidth, 2) || Has(Role::kRight, 2) ? weight(Role::kLeft) : 0;
  const int positions = std::max({cartesian, geodetic, image});
  if (weight(Role::kRange) > positions) {
    if (cartesian > 0 && !IsChosen(Role::kZ)) Drop(Role::kZ);
    Drop(Role::kX, Role::kY);
    Drop(Role::kLat, Role::kLon);
    Drop(Role::kLatLon, Role::kLonLat);
    if (Has(Role::kSensorLat, 2)) frame_ = Frame::kGeodetic;
  } else if (image > std::max(cartesian, geodetic)) {
    frame_ = Frame::kImage;
  } else if (geodetic > cartesian ||
             (positions == 0 && Has(Role::kAzimuth) && Has(Role::kSensorLat, 2))) {
    frame_ = Frame::kGeodetic;
  }
}

// Half of a position is kept where there is nothing else, so that Problem() can ask for the rest.
void Columns::DropUnusedPositions() {
  const bool image = frame_ == Frame::kImage;
  const bool geodetic = frame_ == Frame::kGeodetic;
  const bool polar = !image && Has(Role::kRange, 2);
  // Beside a position, and with no sensor to measure it from, a "bearing" is the object's course.
  const bool has_sensor =
      geodetic ? Has(Role::kSensorLat) : Has(Role::kSensorX) || Has(Role::kSensor);
  const bool angles = polar || (!image && Has(Role::kAzimuth) &&
                                (!HasPosition() || has_sensor || IsChosen(Role::kAzimuth)));
  const Role height = geodetic ? Role::kAlt : Role::kZ;
  if (geodetic || (polar && !HasPosition() && !Has(Role::kSizeLength) && !Has(Role::kAlt))) {
    Reassign(Role::kHeight, height);
  }
  Reassign(geodetic ? Role::kZ : Role::kAlt, height);
  if (geodetic && !angles) Reassign(Role::kElevation, height);
  if (!HasPosition() && !polar) Drop(height);

  const bool settled = frame_ != Frame::kCartesian || Has(Role::kX);
  if (frame_ != Frame::kCartesian) Drop(Role::kX, Role::kZ);
  geodetic ? Drop(Role::kSensorX, Role::kSensorZ) : Drop(Role::kSensorLat, Role::kSensorAlt);
  if (!geodetic) Drop(Role::kLatLon, Role::kLonLat);
  if (!geodetic && (settled || polar)) Drop(Role::kLat, Role::kAlt);
  if (!polar && settled) Drop(Role::kRange);
  if (!polar) Drop(Role::kSigmaRange);
  if (!angles) {
    Drop(Role::kAzimuth, Role::kElevation);
    Drop(Role::kSigmaAzimuth, Role::kSigmaElevation);
  }
  if (image) {
    Drop(Role::kSensorX, Role::kCovYz);
    Has(Role::kWidth, 2) ? Drop(Role::kRight, Role::kBottom) : Drop(Role::kWidth, Role::kHeight);
    return;
  }
  Reassign(Role::kWidth, Role::kSizeWidth);
  Reassign(Role::kHeight, Role::kSizeHeight);
  Drop(Role::kLeft, Role::kBottom);
}

void Columns::DropUnusedAttributes() {
  const bool image = frame_ == Frame::kImage;
  const bool geodetic = frame_ == Frame::kGeodetic;
  const bool polar = Has(Role::kRange);
  if (image || (!polar && !HasPosition())) {
    Drop(Role::kRangeRate);
    Drop(Role::kVx, Role::kCourse);
  }
  const bool unknown_unit = At(Role::kRangeRate).rank >= kRoleCount;
  if (!polar && (unknown_unit || (geodetic && !Has(Role::kSensorLat)))) Drop(Role::kRangeRate);

  if (!Has(Role::kVx, 2)) Drop(Role::kVx, Role::kVz);
  if (!Has(Role::kZ) && !Has(Role::kAlt) && !Has(Role::kElevation)) Drop(Role::kVz);
  // On the earth, a speed is as likely to be in knots or km/h as in metres per second.
  const bool has_unit = At(Role::kSpeed).unit.quantity == Quantity::kSpeed;
  if (!Has(Role::kSpeed, 2) || (geodetic && !has_unit && !IsChosen(Role::kSpeed))) {
    Drop(Role::kSpeed, Role::kCourse);
  }

  if (image || !Has(Role::kSizeLength)) Drop(Role::kSizeLength, Role::kSizeHeight);
  if (!Has(Role::kSizeWidth)) Drop(Role::kSizeHeight);
  // A detector's "label" is a class, but a microscopist's numbers the spots.
  if (!image && Has(Role::kClass) && !IsChosen(Role::kClass) &&
      Fold(names_[At(Role::kClass).index]) == "label") {
    Drop(Role::kClass);
  }
  content_ == Content::kDetections ? Drop(Role::kTrack, Role::kOtherDetections)
                                   : Drop(Role::kClass, Role::kRecording);
}

void Columns::Reassign(Role from, Role to) {
  if (Has(to) || !Has(from)) return;
  At(to) = std::exchange(At(from), {});
  if (QuantityOf(from) != QuantityOf(to)) {
    At(to).unit = UnitAtEnd(names_[At(to).index], QuantityOf(to));
  }
  // Which of two columns holds the time or the position matters as much under the new role.
  for (auto& tie : ties_) {
    if (tie.first == from && from >= Role::kFrame) tie.first = to;
  }
}

void Columns::Drop(Role first, Role last) {
  for (Role role = first; role <= last; role = role + 1) {
    At(role) = {};
    if (role == Role::kEmbedding) embedding_.clear();
    if (role == Role::kRecording) recording_.clear();
  }
}

}  // namespace hindsight::formats
