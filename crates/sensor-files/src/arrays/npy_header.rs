//! The Python literal at the start of a `.npy` file.

const MAX_DEPTH: usize = 8;

#[derive(Debug)]
pub(super) enum Literal<'a> {
    /// A string without its quotes, a number or a constant.
    Atom(&'a str),
    /// A tuple or a list, or a dictionary as keys and values in turn.
    Group(Vec<Literal<'a>>),
}

impl<'a> Literal<'a> {
    pub fn parse(mut text: &'a str) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    fn take(text: &mut &'a str, depth: usize) -> Option<Self> {
        let first = text.chars().next().filter(|_| depth < MAX_DEPTH)?;
        if let Some(rest) = text.strip_prefix(['\'', '"']) {
            let (string, rest) = rest.split_once(first)?;
            *text = rest;
            return Some(Self::Atom(string));
        }
        let Some(rest) = text.strip_prefix(['{', '[', '(']) else {
            let (word, rest) = text.split_at(
                text.find(|c: char| !c.is_ascii_alphanumeric())
                    .filter(|&end| end > 0)?,
            );
            *text = rest;
            return Some(Self::Atom(word));
        };
        *text = rest;
        let mut items = Vec::new();
        loop {
            *text = text.trim_start_matches([' ', ',', ':', '\n']);
            if let Some(rest) = text.strip_prefix(['}', ']', ')']) {
                *text = rest;
                return Some(Self::Group(items));
            }
            items.push(Self::take(text, depth + 1)?);
        }
    }

    pub fn atom(&self) -> Option<&'a str> {
        if let Self::Atom(text) = self {
            Some(text)
        } else {
            None
        }
    }

    pub fn group(&self) -> Option<&[Self]> {
        if let Self::Group(items) = self {
            Some(items)
        } else {
            None
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.group()?
            .chunks_exact(2)
            .find(|pair| pair[0].atom() == Some(key))
            .map(|pair| &pair[1])
    }
}
