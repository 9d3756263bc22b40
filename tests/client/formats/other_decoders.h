// Runs an independent decoder, such as tshark, on bytes that a test has made.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "absl/strings/str_split.h"

namespace hindsight::formats {

// The lines that `command` prints, given `input` on its standard input.
inline std::vector<std::string> LinesFrom(const std::string& command, const std::string& input) {
  std::string path = std::filesystem::temp_directory_path() / "hindsight-XXXXXX";
  close(mkstemp(path.data()));
  std::ofstream(path, std::ios::binary) << input;
  std::FILE* pipe = popen((command + " < '" + path + "'").c_str(), "r");
  std::string output;
  for (int c = 0; (c = std::fgetc(pipe)) != EOF;) output += static_cast<char>(c);
  EXPECT_EQ(pclose(pipe), 0) << command;
  std::filesystem::remove(path);
  return absl::StrSplit(output, '\n', absl::SkipWhitespace());
}

}  // namespace hindsight::formats
