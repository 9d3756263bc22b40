// Ctrl-C and SIGTERM.
#pragma once

namespace hindsight::cli {

// From now on the first such signal only sets the flag below, and a second ends the process.
void CatchInterrupts();

bool IsInterrupted();

}  // namespace hindsight::cli
