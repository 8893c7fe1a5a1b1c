/* Preloaded into tmux. Apple's strftime drops a `%` that starts no known code, and glibc's keeps it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static const char CODES[] = "%ABCDFGHIMRSTUVWXYZabcdeghjklmnprstuwxyz";
static const char FLAGS[] = "-_0EO";

size_t strftime(char *text, size_t size, const char *format, const struct tm *time) {
  size_t (*real)(char *, size_t, const char *, const struct tm *) = dlsym(RTLD_NEXT, "strftime");
  char *known = malloc(strlen(format) + 1), *end = known;
  while (*format) {
    size_t length = 1;
    if (format[0] == '%' && format[1]) {
      const char *code = format + 1 + strspn(format + 1, FLAGS);
      if (*code && strchr(CODES, *code)) length = code + 1 - format;
      else format = *code ? code : code - 1;
    }
    end = mempcpy(end, format, length);
    format += length;
  }
  *end = '\0';
  size_t written = real(text, size, known, time);
  free(known);
  return written;
}
