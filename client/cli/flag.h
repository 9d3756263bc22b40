// Declaring flags, and reading their values.
#pragma once

#include <CLI/App.hpp>
#include <charconv>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "client/formats/error.h"
#include "client/formats/text.h"

namespace hindsight::cli {

using formats::Check;
using formats::Fail;
using formats::Quoted;
using formats::Unwrap;

// `take` is called with each value given. If it fails, the message gains the flag's name.
CLI::Option* AddFlag(CLI::App& command, const std::string& name, const std::string& value_name,
                     const std::string& help, std::function<void(const std::string&)> take);

// Starts a section of the command's help, for the flags added from now on.
void StartSection(CLI::App& command, const std::string& title);

double ToNumber(const std::string& text);

// Exactly `count` numbers between `separator`s.
std::vector<double> ToNumbers(const std::string& text, std::size_t count, char separator = ',');

template <typename Integer>
Integer ToInteger(const std::string& text) {
  Integer value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    Fail(Quoted(text), " is not a whole number in range");
  }
  return value;
}

// The place of `text` among `names`, which are separated by '|'.
int ToChoice(const std::string& text, const std::string& names);

// A flag whose `names` are in the order of the enumeration.
template <typename Enum>
CLI::Option* AddChoice(CLI::App& command, const std::string& name, const std::string& names,
                       const std::string& help, std::optional<Enum>& target) {
  return AddFlag(command, name, names, help, [names, &target](const std::string& text) {
    target = static_cast<Enum>(ToChoice(text, names));
  });
}

CLI::Option* AddNumber(CLI::App& command, const std::string& name, const std::string& help,
                       std::optional<double>& target);

CLI::Option* AddText(CLI::App& command, const std::string& name, const std::string& value_name,
                     const std::string& help, std::string& target);

}  // namespace hindsight::cli
