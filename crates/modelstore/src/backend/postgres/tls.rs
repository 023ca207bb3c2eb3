//! The meaning of `sslmode` and its companions, as libpq defines them.

use std::{
    env, fs,
    path::{Path, PathBuf},
    str::FromStr,
    sync::Arc,
};

use rustls::{
    ClientConfig, SupportedProtocolVersion,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
    sign::{CertifiedKey, SingleCertAndKey},
    version::{TLS12, TLS13},
};

use super::{
    p521::provider,
    url::Url,
    verifier::{Trust, Verifier},
    version_one,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mode {
    Disable,
    Allow,
    #[default]
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

impl FromStr for Mode {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Ok(match text {
            "disable" => Self::Disable,
            "allow" => Self::Allow,
            "prefer" => Self::Prefer,
            "require" => Self::Require,
            "verify-ca" => Self::VerifyCa,
            "verify-full" => Self::VerifyFull,
            _ => {
                return Err(
                    "sslmode must be disable, allow, prefer, require, verify-ca or verify-full",
                );
            }
        })
    }
}

#[derive(Debug, Default)]
pub(super) struct Options {
    pub mode: Mode,
    /// A certificate that fails the check then ends the attempt, even where plain text is allowed.
    pub url_names_authority: bool,
    authorities: Option<PathBuf>,
    revocation_lists: Vec<PathBuf>,
    certificate: Option<PathBuf>,
    key: Option<PathBuf>,
    /// Whether a client certificate that cannot be used is an error, and not only a warning.
    needs_certificate: bool,
    versions: Vec<&'static SupportedProtocolVersion>,
    hides_name: bool,
}

impl Options {
    pub fn disabled() -> Self {
        Self {
            mode: Mode::Disable,
            versions: vec![&TLS13],
            ..Self::default()
        }
    }

    pub fn take(url: &mut Url) -> Result<Self, String> {
        let url_names_authority = url.has("sslrootcert");
        let url_names_certificate = url.has("sslcert") || url.has("sslkey");
        let authorities = url.take("sslrootcert");
        let is_system = authorities.as_deref() == Some("system");
        let mode = match url.take("sslmode") {
            Some(mode) => mode.parse()?,
            None if env::var("PGREQUIRESSL").is_ok_and(|set| set.starts_with('1')) => Mode::Require,
            None if is_system => Mode::VerifyFull,
            None => Mode::Prefer,
        };
        // To libpq a file that is not there is no file, unless the mode needs one.
        let is_needed = url_names_authority || matches!(mode, Mode::VerifyCa | Mode::VerifyFull);
        let authorities = match authorities.map(PathBuf::from) {
            Some(path) => Some(path).filter(|path| is_system || is_needed || path.exists()),
            None => own_file("root.crt"),
        };
        let mut file = |key, name| url.take(key).map(PathBuf::from).or_else(|| own_file(name));
        let mut options = Self {
            mode,
            url_names_authority,
            authorities,
            certificate: file("sslcert", "postgresql.crt"),
            key: file("sslkey", "postgresql.key"),
            needs_certificate: url_names_certificate,
            revocation_lists: revocation_lists(url),
            versions: versions(url)?,
            hides_name: url.take("sslsni").is_some_and(|sni| !sni.starts_with('1')),
        };
        match url.take("sslcertmode").as_deref() {
            None | Some("allow") => {}
            Some("disable") => (options.certificate, options.key) = (None, None),
            Some(_) => return Err("sslcertmode must be allow or disable".into()),
        }
        Ok(if mode == Mode::Disable {
            Self::disabled()
        } else {
            options
        })
    }

    pub fn client_config(&self) -> Result<ClientConfig, String> {
        let verifier = Verifier {
            trust: self.trust()?,
            check_name: self.mode == Mode::VerifyFull,
        };
        let builder = ClientConfig::builder_with_provider(Arc::new(provider()))
            .with_protocol_versions(&self.versions)
            .map_err(|cause| cause.to_string())?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match self.client_certificate() {
            Ok(Some(pair)) => {
                builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(pair)))
            }
            Err(why) if self.needs_certificate => return Err(why),
            none => {
                none.inspect_err(|why| log::warn!("no client certificate is presented: {why}"))
                    .ok();
                builder.with_no_client_auth()
            }
        };
        // PostgreSQL 17 wants this for `sslnegotiation=direct`; earlier servers ignore it.
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        config.enable_sni = !self.hides_name;
        Ok(config)
    }

    fn client_certificate(&self) -> Result<Option<CertifiedKey>, String> {
        let (certificate, key) = match (&self.certificate, &self.key) {
            (None, None) => return Ok(None),
            (Some(certificate), Some(key)) => (certificate, key),
            _ => return Err("sslcert and sslkey go together".to_owned()),
        };
        let key = PrivateKeyDer::from_pem_file(key)
            .map_err(|cause| format!("cannot read sslkey {}: {cause}", key.display()))?;
        let unusable = |cause| format!("cannot use sslcert with sslkey: {cause}");
        let key = provider()
            .key_provider
            .load_private_key(key)
            .map_err(unusable)?;
        let pair = CertifiedKey::new(read_pem("sslcert", certificate)?, key);
        // rustls cannot compare the keys of version 1. The server does, in the handshake.
        if version_one::public_key(&pair.cert[0]).is_none() {
            pair.keys_match().map_err(unusable)?;
        }
        Ok(Some(pair))
    }

    /// Whom the server's certificate must come from, if anyone.
    fn trust(&self) -> Result<Option<Trust>, String> {
        let is_system = self.authorities.as_deref() == Some(Path::new("system"));
        let certificates: Vec<CertificateDer<'static>> = match (self.mode, &self.authorities) {
            (Mode::VerifyFull, path) if is_system || path.is_none() => {
                rustls_native_certs::load_native_certs().certs
            }
            // Anyone can get a public authority's certificate for some name or other.
            _ if is_system => return Err("sslrootcert=system needs sslmode=verify-full".into()),
            (_, Some(path)) => read_pem("sslrootcert", path)?,
            (Mode::VerifyCa, None) => return Err("sslmode=verify-ca needs sslrootcert=FILE".into()),
            (_, None) => return Ok(None),
        };
        let mut revoked = Vec::new();
        for path in &self.revocation_lists {
            revoked.extend(read_pem("sslcrl", path)?);
        }
        Trust::new(certificates, revoked).map(Some)
    }
}

/// A file in the user's own folder for PostgreSQL, if it is there.
fn own_file(name: &str) -> Option<PathBuf> {
    let folder = match cfg!(windows) {
        true => PathBuf::from(env::var_os("APPDATA")?).join("postgresql"),
        false => env::home_dir()?.join(".postgresql"),
    };
    Some(folder.join(name)).filter(|path| path.exists())
}

fn revocation_lists(url: &mut Url) -> Vec<PathBuf> {
    let (file, folder) = (url.take("sslcrl"), url.take("sslcrldir"));
    if (&file, &folder) == (&None, &None) {
        return Vec::from_iter(own_file("root.crl"));
    }
    // `openssl rehash` names the lists HASH.r0, HASH.r1 and so on.
    let is_list = |path: &PathBuf| {
        let number = path
            .extension()
            .and_then(|ending| ending.to_str()?.strip_prefix('r'));
        number.is_some_and(|number| number.parse::<u32>().is_ok())
    };
    let listed = folder
        .into_iter()
        .flat_map(fs::read_dir)
        .flatten()
        .flatten();
    let listed = listed.map(|item| item.path()).filter(is_list);
    let file = file.map(PathBuf::from).filter(|path| path.exists());
    listed.chain(file).collect()
}

fn versions(url: &mut Url) -> Result<Vec<&'static SupportedProtocolVersion>, String> {
    let mut minor = |key, default| {
        let Some(name) = url.take(key) else {
            return Ok(default);
        };
        let names = ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"];
        let minor = names
            .iter()
            .position(|known| known.eq_ignore_ascii_case(&name));
        minor.ok_or_else(|| format!("{key} must be TLSv1.2 or TLSv1.3"))
    };
    let allowed = minor("ssl_min_protocol_version", 2)?..=minor("ssl_max_protocol_version", 3)?;
    let known = [(3, &TLS13), (2, &TLS12)].into_iter();
    let versions = known.filter(|(minor, _)| allowed.contains(minor));
    let versions = Vec::from_iter(versions.map(|(_, version)| version));
    match versions.is_empty() {
        true => Err("the versions of TLS allowed must include 1.2 or 1.3".into()),
        false => Ok(versions),
    }
}

fn read_pem<T: PemObject>(option: &str, path: &Path) -> Result<Vec<T>, String> {
    let items = T::pem_file_iter(path).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let path = path.display();
    match items {
        Ok(items) if items.is_empty() => {
            Err(format!("{option} {path} holds nothing of its kind in PEM"))
        }
        Ok(items) => Ok(items),
        Err(cause) => Err(format!("cannot read {option} {path}: {cause}")),
    }
}
