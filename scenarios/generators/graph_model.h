#pragma once

#include <string>

#include "methods/core/random.h"
#include "scenarios/generators/file_cache.h"
#include "scenarios/generators/generator.h"

namespace hdsim {

/// The graphs of Cao (2020, section 3.3), or a user's matrix.
class GraphModel {
 public:
  /// Reads the key "graph" of `data`.
  GraphModel(Options& data, Index p, FileCache& files);

  /// A fixed graph draws on `truth` alone, so that it is the same in every cell that describes it.
  [[nodiscard]] GraphTruth draw(Seed truth, Seed replicate) const;
  [[nodiscard]] bool drawn_once() const { return given_.precision.size() == 0 && !redraw_; }
  [[nodiscard]] const std::string& key() const { return key_; }

 private:
  enum class Kind { random, banded, single_band, file };

  [[nodiscard]] Matrix draw_precision(Seed seed) const;

  Kind kind_ = Kind::random;
  Index p_;
  double probability_ = 0;
  Index width_ = 0;
  bool redraw_ = false;
  GraphTruth given_;
  std::string key_;
};

}  // namespace hdsim
