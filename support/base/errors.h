#pragma once

#include <stdexcept>

namespace hdsim {

/// The data or the options cannot be used. The message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Valid input on which a computation could not finish, such as a solver at its iteration cap.
class FitError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace hdsim
