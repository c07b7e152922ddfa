#include "methods/solvers/swept_path.h"

#include <cmath>

#include "methods/core/errors.h"
#include "methods/kernels/kernels.h"

namespace hdsim {
namespace {

// A column with less than this share of its variance left would cost the later knots most of their
// digits.
constexpr double kLeastPivot = 1e-6;
// Knots closer than this share of the penalty may be a tie.
constexpr double kLeastGap = 1e-9;

}  // namespace

SweptPath::SweptPath(Subdesign& subdesign, const PenalisedProblem& problem)
    : matrix_(subdesign.gram()),
      levels_(Vector::Zero(subdesign.gram().rows())),
      slopes_(levels_),
      signs_(levels_),
      waiting_(levels_),
      room_(subdesign.rows() - 1),
      knots_left_(100 + 10 * subdesign.columns()) {
  Vector y = problem.response.y();
  const double scale = standardise(y).scale;
  negligible_ = 1e-12 * scale;
  std::vector<const double*> columns(subdesign.columns());
  for (Index j = 0; j < subdesign.columns(); ++j) {
    columns[j] = subdesign.column(j);
    waiting_[j] = std::isfinite(problem.factor(j)) ? 1 : 0;
  }
  dots(columns, pad(y).data(), subdesign.length(), scale / static_cast<double>(subdesign.rows()),
       levels_.data());
  find_next_knot();
}

// A correlation meets the bound on the side where its line would end at lambda = 0, and a
// coefficient vanishes only if its line would end with the other sign.
void SweptPath::find_next_knot() {
  const double entry = room_ > 0 ? 1 : 0;
  Pack highest{};
  Pack places{};
  for (Index j = 0; j < length(); j += kLanes) {
    const Pack level = load(&levels_[j]);
    const Pack waiting = entry * load(&waiting_[j]);
    const Pack side = (level < 0 ? -waiting : waiting) - load(&signs_[j]);
    const Pack height = side * level;
    const Pack knot = height / larger(waiting + side * load(&slopes_[j]), Pack{} + 1e-300);
    places = knot > highest ? Pack{} + static_cast<double>(j) : places;
    highest = larger(knot, highest);
  }
  Index best = 0;
  double top = highest[0];
  for (Index lane = 1; lane < kLanes; ++lane) {
    best = highest[lane] > top ? lane : best;
    top = std::max(top, highest[lane]);
  }
  if (top >= (1 - kLeastGap) * lambda_) throw FitError("the swept path met a tie");
  const bool ends = top <= negligible_;
  next_lambda_ = ends ? 0 : top;
  next_column_ = ends ? -1 : static_cast<Index>(places[best]) + best;
}

void SweptPath::advance() {
  const Index k = next_column_;
  const bool enters = signs_[k] == 0;
  const double* column = matrix_.sweep(k, enters);
  least_pivot_ = std::min(enters ? matrix_.pivot() : -1 / matrix_.pivot(), least_pivot_);
  if (!(least_pivot_ > kLeastPivot) || --knots_left_ < 0)
    throw FitError("the swept path met columns that are nearly collinear");
  const double sign = enters ? std::copysign(1.0, levels_[k]) : signs_[k];
  const double level = levels_[k] / matrix_.pivot();
  const double slope = (slopes_[k] + (enters ? sign : 0)) / matrix_.pivot();
  for (Index j = 0; j < length(); j += kLanes) {
    store(&levels_[j], load(&levels_[j]) - level * load(column + j));
    store(&slopes_[j], load(&slopes_[j]) - slope * load(column + j));
  }
  levels_[k] = enters ? level : -level;
  slopes_[k] = enters ? slope : -slope - sign;
  signs_[k] = enters ? sign : 0;
  waiting_[k] = enters ? 0 : 1;
  room_ += enters ? -1 : 1;
  lambda_ = next_lambda_;
  find_next_knot();
}

void SweptPath::leave_out(const Indices& columns) {
  for (const Index j : columns) waiting_[j] = 0;
  find_next_knot();
}

}  // namespace hdsim
