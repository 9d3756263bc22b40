#include "client/cli/flag.h"

#include <algorithm>

#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "client/formats/number.h"

namespace hindsight::cli {

CLI::Option* AddFlag(CLI::App& command, const std::string& name, const std::string& value_name,
                     const std::string& help, std::function<void(const std::string&)> take) {
  const auto take_each = [name, take = std::move(take)](const CLI::results_t& values) {
    try {
      for (const std::string& value : values) take(value);
    } catch (const formats::Error& error) {
      Fail(name.substr(name.find(',') + 1), ": ", error.what());
    }
    return true;
  };
  CLI::Option* option = command.add_option(name, take_each, help)->type_name(value_name);
  return name.starts_with('-') ? option->take_all() : option;
}

void StartSection(CLI::App& command, const std::string& title) {
  command.option_defaults()->group(title);
}

double ToNumber(const std::string& text) {
  // With thousands allowed, "1,500" would pass for what a user meant as 1.5.
  const std::optional<double> value = formats::ParseNumber(text, '.');
  if (!value || text.find(',') != std::string::npos) Fail(Quoted(text), " is not a finite number");
  return *value;
}

std::vector<double> ToNumbers(const std::string& text, std::size_t count, char separator) {
  const std::vector<std::string> parts = absl::StrSplit(text, separator);
  if (parts.size() != count) {
    Fail(Quoted(text), " is not ", count, " numbers separated by '", std::string(1, separator),
         "'");
  }
  std::vector<double> numbers(count);
  std::ranges::transform(parts, numbers.begin(), ToNumber);
  return numbers;
}

int ToChoice(const std::string& text, const std::string& names) {
  const std::vector<std::string> choices = absl::StrSplit(names, '|');
  const auto choice = std::ranges::find(choices, formats::Fold(text));
  if (choice == choices.end()) {
    Fail(Quoted(text), " is not one of ", absl::StrReplaceAll(names, {{"|", ", "}}));
  }
  return choice - choices.begin();
}

CLI::Option* AddNumber(CLI::App& command, const std::string& name, const std::string& help,
                       std::optional<double>& target) {
  return AddFlag(command, name, "NUMBER", help,
                 [&target](const std::string& text) { target = ToNumber(text); });
}

CLI::Option* AddText(CLI::App& command, const std::string& name, const std::string& value_name,
                     const std::string& help, std::string& target) {
  return AddFlag(command, name, value_name, help,
                 [&target](const std::string& text) { target = text; });
}

}  // namespace hindsight::cli
