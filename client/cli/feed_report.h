// What the commands say of a feed.
#pragma once

#include <string>

#include "hindsight/client/client.h"

namespace hindsight::cli {

// Lines of "name: value".
std::string DescribeFeed(const FeedStatus& feed);

// One line on how far it has come.
std::string FeedProgress(const FeedStatus& feed);

// For a feed with an error.
std::string FeedFailure(const FeedStatus& feed);

void WarnOfScansLeftOut(const FeedStatus& feed);

// "windows", or a streamed feed's "open", "closing", "finished" or "failing".
std::string FeedStateName(const FeedStatus& feed);

// "-" if it is unset.
std::string FeedTimeText(const std::optional<double>& time);

}  // namespace hindsight::cli
