#pragma once

#include "support/base/errors.h"

namespace hdsim {

/// A command that cannot start at all, or a generator that gives no data. That says nothing about
/// the method, so it ends the run and is never stored as a failed fit.
class StartError : public InputError {
 public:
  using InputError::InputError;
};

}  // namespace hdsim
