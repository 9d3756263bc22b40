// The parts of the module hindsight._native, whose interface is in hindsight/_native.pyi. Options
// and results cross as the API's messages, so that a new field needs no code here.
#pragma once

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <string_view>

#include "client/formats/error.h"

namespace hindsight::python {

namespace py = pybind11;

void DefineReading(py::module_& module);
void DefineSmoothing(py::module_& module);

template <typename Message>
void Parse(std::string_view bytes, Message& message) {
  if (message.ParseFromArray(bytes.data(), bytes.size())) return;
  formats::Fail("cannot read a ", message.GetTypeName(), " of ", bytes.size(), " bytes");
}

}  // namespace hindsight::python
