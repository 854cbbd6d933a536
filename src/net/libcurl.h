#pragma once

#include <curl/curl.h>

#include "base/shared_library.h"

namespace stax {

// Making one loads libcurl.
struct Libcurl {
  STAX_LIBRARY("libcurl4");

  STAX_FUNCTION(curl, easy_cleanup);
  STAX_FUNCTION(curl, easy_init);
  STAX_FUNCTION(curl, easy_pause);
  STAX_FUNCTION(curl, easy_setopt);
  STAX_FUNCTION(curl, easy_strerror);
  STAX_FUNCTION(curl, free);
  STAX_FUNCTION(curl, global_cleanup);
  STAX_FUNCTION(curl, global_init);
  STAX_FUNCTION(curl, multi_add_handle);
  STAX_FUNCTION(curl, multi_cleanup);
  STAX_FUNCTION(curl, multi_info_read);
  STAX_FUNCTION(curl, multi_init);
  STAX_FUNCTION(curl, multi_perform);
  STAX_FUNCTION(curl, multi_poll);
  STAX_FUNCTION(curl, multi_remove_handle);
  STAX_FUNCTION(curl, multi_setopt);
  STAX_FUNCTION(curl, multi_wakeup);
  STAX_FUNCTION(curl, slist_append);
  STAX_FUNCTION(curl, slist_free_all);
  STAX_FUNCTION(curl, url);
  STAX_FUNCTION(curl, url_cleanup);
  STAX_FUNCTION(curl, url_get);
  STAX_FUNCTION(curl, url_set);
  STAX_FUNCTION(curl, version_info);
};

}  // namespace stax
