// write_page REQUEST RESULT prints the page of a result that a test has made up, in the API's JSON.
#include <exception>
#include <iostream>

#include "client/formats/error.h"
#include "client/viewer/page.h"
#include "proto/json.h"

int main(int argc, char** argv) try {
  using hindsight::formats::Unwrap;
  if (argc != 3) hindsight::formats::Fail("usage: write_page REQUEST RESULT");
  std::cout << hindsight::viewer::ReportPage(
      "made up", Unwrap(hindsight::proto::RequestFromJson(argv[1])).window,
      Unwrap(hindsight::proto::ResultFromJson(argv[2])), hindsight::viewer::Backgrounds());
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
