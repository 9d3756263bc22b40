// What the command tells the user, on standard error.
#pragma once

#include <string>

#include "hindsight/observer.h"
#include "hindsight/result.h"

namespace hindsight::cli {

// Hides progress and notes, but never warnings or errors.
void SetQuiet(bool quiet);

// Each writes one line, in place of the progress bar. Control characters are made harmless.
void Note(const std::string& text);
void Warn(const std::string& text);
void ShowError(const std::string& text);

// A bar on a terminal, and elsewhere a line every few seconds.
void ShowProgress(const Progress& progress);
void ShowWaiting(const std::string& text);
void ClearProgress();

// The warnings, the estimated offsets, the possible swaps, and a line on what was found and why the
// search stopped.
void ShowOutcome(const Result& result);

std::string NameOf(Phase phase);

// Such as "1 track" and "2 tracks".
std::string Count(std::int64_t count, const std::string& noun);

// Writes a command's answer to standard output.
void Print(const std::string& text);

}  // namespace hindsight::cli
