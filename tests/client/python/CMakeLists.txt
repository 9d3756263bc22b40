# The tests import the package as pip installs it.
add_test(NAME python_install COMMAND ${HINDSIGHT_PYTHON} -m pip install --quiet --upgrade --no-index
  --no-build-isolation --no-deps --target ${PROJECT_BINARY_DIR}/python
  ${PROJECT_SOURCE_DIR}/client/python)
hindsight_python_test(python_test)
set(smoother $<IF:$<TARGET_EXISTS:hindsight_python>,${PROJECT_BINARY_DIR},off>)
set_property(TEST python_install python_test APPEND PROPERTY
  ENVIRONMENT HINDSIGHT_SMOOTHER=${smoother})
set_tests_properties(python_install PROPERTIES FIXTURES_SETUP python_package)
set_tests_properties(python_test PROPERTIES FIXTURES_REQUIRED python_package)
