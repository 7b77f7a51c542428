//! Converts between URIs and paths. URIs stay strings: clients differ in what they escape, and some
//! leave spaces and brackets that a strict parser refuses.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A document that is no file, such as `untitled:1`, gets its URI as a relative path.
pub(super) fn to_path(uri: &str) -> PathBuf {
    let Some((_, rest)) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))
    else {
        return PathBuf::from(uri);
    };
    let rest = rest.strip_prefix("//localhost").filter(|path| path.starts_with('/')).unwrap_or(rest);
    let path = rest.strip_prefix("//").filter(|path| path.starts_with('/')).unwrap_or(rest);
    native(percent_decode_str(path).collect())
}

#[cfg(unix)]
fn native(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn native(mut bytes: Vec<u8>) -> PathBuf {
    if let [b'/', drive, b':', ..] = bytes.as_mut_slice() {
        drive.make_ascii_uppercase();
        bytes.remove(0);
    }
    String::from_utf8_lossy(&bytes).replace('/', "\\").into()
}

pub(super) fn from_path(path: &Path) -> String {
    if cfg!(unix) {
        return format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED));
    }
    let path = path.to_string_lossy().replace('\\', "/");
    let start = if path.starts_with("//") { "file:" } else { "file:///" };
    format!("{start}{}", percent_encode(path.as_bytes(), ESCAPED))
}
