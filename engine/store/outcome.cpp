#include "engine/store/outcome.h"

#include <bit>
#include <cstring>

#include <zlib.h>

#include "support/base/require.h"

namespace hdsim {
namespace {

static_assert(std::endian::native == std::endian::little, "stores hold little-endian numbers");

constexpr std::string_view kDamaged = "the store holds a damaged result";

template <typename Number>
void put(std::string& out, Number value) {
  out.resize(out.size() + sizeof value);
  std::memcpy(&out[out.size() - sizeof value], &value, sizeof value);
}

void put_text(std::string& out, const std::string& text) {
  put(out, static_cast<std::uint32_t>(text.size()));
  out += text;
}

std::string_view take_bytes(std::string_view& in, std::size_t count) {
  require(count <= in.size(), kDamaged);
  const std::string_view bytes = in.substr(0, count);
  in.remove_prefix(count);
  return bytes;
}

template <typename Number>
Number take(std::string_view& in) {
  Number value{};
  std::memcpy(&value, take_bytes(in, sizeof value).data(), sizeof value);
  return value;
}

std::string take_text(std::string_view& in) {
  const auto size = take<std::uint32_t>(in);
  return std::string(take_bytes(in, size));
}

Bytef* zlib_bytes(char* bytes) { return static_cast<Bytef*>(static_cast<void*>(bytes)); }
const Bytef* zlib_bytes(const char* bytes) {
  return static_cast<const Bytef*>(static_cast<const void*>(bytes));
}

}  // namespace

StoredOutcome StoredOutcome::of(const std::string& series_key, const Outcome& outcome) {
  return {series_key, outcome.replicate, outcome.seconds, outcome.failure,
          outcome.failure.empty() ? encode_result(outcome.result) : ""};
}

Outcome StoredOutcome::decoded() const {
  return {replicate, seconds, failure, failure.empty() ? decode_result(bytes) : Result()};
}

std::string encode_result(const Result& result) {
  std::string plain;
  put(plain, static_cast<std::uint32_t>(result.size()));
  for (const Term& term : result.terms()) {
    put_text(plain, term.name);
    put(plain, term.kind);
    put(plain, static_cast<std::int32_t>(term.first));
    put(plain, static_cast<std::int32_t>(term.second));
    put(plain, term.flags.bits);
  }
  put(plain, static_cast<std::uint32_t>(result.fields().size()));
  for (const auto& [field, values] : result.fields()) {
    put(plain, field);
    for (const double value : values) put(plain, value);
  }
  put(plain, static_cast<std::uint32_t>(result.notes().size()));
  for (const std::string& note : result.notes()) put_text(plain, note);
  for (const Extra& extra : result.extras()) {
    put_text(plain, extra.name);
    put(plain, extra.of);
    put(plain, static_cast<std::uint32_t>(extra.values.size()));
    for (const double value : extra.values) put(plain, value);
  }

  std::string packed;
  put(packed, static_cast<std::uint64_t>(plain.size()));
  const std::size_t start = packed.size();
  uLongf size = compressBound(plain.size());
  packed.resize(start + size);
  if (compress2(zlib_bytes(&packed[start]), &size, zlib_bytes(plain.data()), plain.size(),
                Z_BEST_SPEED) != Z_OK)
    throw std::bad_alloc();
  packed.resize(start + size);
  return packed;
}

Result decode_result(std::string_view bytes) {
  uLongf size = take<std::uint64_t>(bytes);
  // zlib expands by at most 1032 to 1.
  require(size / 1100 <= bytes.size(), kDamaged);
  std::string plain(size, '\0');
  require(
      uncompress(zlib_bytes(plain.data()), &size, zlib_bytes(bytes.data()), bytes.size()) == Z_OK,
      kDamaged);
  std::string_view in = plain;
  Result result;
  for (auto terms = take<std::uint32_t>(in); terms > 0; --terms) {
    result.add({.name = take_text(in),
                .kind = take<TermKind>(in),
                .first = take<std::int32_t>(in),
                .second = take<std::int32_t>(in),
                .flags = {take<std::uint32_t>(in)}});
  }
  for (auto fields = take<std::uint32_t>(in); fields > 0; --fields) {
    const auto field = take<Field>(in);
    require(static_cast<int>(field) < kFieldCount, kDamaged);
    for (Index row = 0; row < result.size(); ++row) result.set(row, field, take<double>(in));
  }
  for (auto notes = take<std::uint32_t>(in); notes > 0; --notes) result.note(take_text(in));
  while (!in.empty()) {
    Extra extra{.name = take_text(in), .of = take<Extra::Of>(in)};
    for (auto count = take<std::uint32_t>(in); count > 0; --count)
      extra.values.push_back(take<double>(in));
    result.set_extra(std::move(extra));
  }
  return result;
}

std::string encode_batch(const OutcomeBatch& batch) {
  std::string bytes;
  put(bytes, batch.data_sets);
  put(bytes, static_cast<std::uint32_t>(batch.warnings.size()));
  for (const std::string& warning : batch.warnings) put_text(bytes, warning);
  for (const StoredOutcome& outcome : batch.outcomes) {
    put_text(bytes, outcome.series);
    put(bytes, outcome.replicate);
    put(bytes, outcome.seconds);
    put_text(bytes, outcome.failure);
    put_text(bytes, outcome.bytes);
  }
  return bytes;
}

OutcomeBatch decode_batch(std::string_view bytes) {
  OutcomeBatch batch{.data_sets = take<Index>(bytes)};
  for (auto count = take<std::uint32_t>(bytes); count > 0; --count)
    batch.warnings.push_back(take_text(bytes));
  while (!bytes.empty()) {
    batch.outcomes.push_back({take_text(bytes), take<Index>(bytes), take<double>(bytes),
                              take_text(bytes), take_text(bytes)});
  }
  return batch;
}

}  // namespace hdsim
