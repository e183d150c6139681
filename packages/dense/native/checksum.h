// Yann Collet's XXH32, of whole words: the checksum of a saved factor. packages/sparse has it in JavaScript too.
#include <stdint.h>

static inline uint32_t rotated(uint32_t word, int bits) { return word << bits | word >> (32 - bits); }

static uint32_t checksum_of(const uint32_t *words, int64_t count, uint32_t seed) {
  const uint32_t P1 = 0x9e3779b1, P2 = 0x85ebca77, P3 = 0xc2b2ae3d, P4 = 0x27d4eb2f, P5 = 0x165667b1;
  uint32_t a = seed + P1 + P2, b = seed + P2, c = seed, d = seed - P1;
  int64_t k = 0;
  for (; k + 4 <= count; k += 4) {
    a = rotated(a + words[k] * P2, 13) * P1;
    b = rotated(b + words[k + 1] * P2, 13) * P1;
    c = rotated(c + words[k + 2] * P2, 13) * P1;
    d = rotated(d + words[k + 3] * P2, 13) * P1;
    // As one vector, the four would wait on a far slower product.
    __asm__("" : "+r"(a), "+r"(b), "+r"(c), "+r"(d));
  }
  uint32_t hash = (count >= 4 ? rotated(a, 1) + rotated(b, 7) + rotated(c, 12) + rotated(d, 18) : seed + P5) + 4 * count;
  for (; k < count; k++) hash = rotated(hash + words[k] * P3, 17) * P4;
  hash = (hash ^ hash >> 15) * P2;
  hash = (hash ^ hash >> 13) * P3;
  return hash ^ hash >> 16;
}
