#include <exception>

#include "client/python/native/bindings.h"

PYBIND11_MODULE(_native, module) {
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  pybind11::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const hindsight::formats::Error& error) {
      // A message may quote a part of a character.
      const std::string_view text = error.what();
      const auto message = pybind11::reinterpret_steal<pybind11::object>(
          PyUnicode_DecodeUTF8(text.data(), text.size(), "replace"));
      PyErr_SetObject(PyExc_ValueError, message.ptr());
    }
  });
  hindsight::python::DefineReading(module);
  hindsight::python::DefineSmoothing(module);
}
