use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use weftcode_core::{InputError, Word};

use crate::error::{Error, Result, refuse};
use crate::families::{Family, Outline, Recipe, Symbols};
use crate::{Description, Field, Message, Metric, Received, Summary};

/// A code of any family, on plain integers. Clones share its tables.
///
/// ```
/// use weftcode_dynamic::{Code, Message, RsDescription};
///
/// let code = Code::new(&RsDescription::new("5".parse()?, 5, vec![2]).into())?.with_rows(2)?;
/// let word = code.encode(&[Message::Symbols(vec![1, 1]), Message::Symbols(vec![3, 0])])?;
/// assert_eq!([word.row(0), word.row(1)], [[2, 3, 0, 4, 1], [3; 5]]);
/// # Ok::<(), weftcode_dynamic::Error>(())
/// ```
#[derive(Clone)]
pub struct Code {
    description: Arc<Description>,
    portable: bool,
    family: Arc<dyn Family>,
    outline: Arc<Outline>,
}

impl Code {
    /// Builds the code, with the vector instructions that the processor has.
    ///
    /// # Errors
    ///
    /// If no such code exists, or it is past a limit. The error names the setting at fault.
    pub fn new(description: &Description) -> Result<Self> {
        Self::build(description.clone(), false)
    }

    /// Builds the code without vector instructions. Its results are the same.
    ///
    /// # Errors
    ///
    /// As [`Self::new`].
    pub fn portable(description: &Description) -> Result<Self> {
        Self::build(description.clone(), true)
    }

    fn build(description: Description, portable: bool) -> Result<Self> {
        let family = description.recipe().build(portable)?;
        let outline = Arc::new(family.outline());
        Ok(Self { description: Arc::new(description), portable, family, outline })
    }

    /// The same code with this many rows. It shares the tables of this one.
    ///
    /// # Errors
    ///
    /// If the family or a list of dimensions fixes another number, or it is past the limit.
    pub fn with_rows(&self, rows: usize) -> Result<Self> {
        if rows == self.rows() {
            return Ok(self.clone());
        }
        let family = self.family.with_rows(rows)?;
        Ok(Self { outline: Arc::new(family.outline()), family, ..self.clone() })
    }

    /// The number of rows of a word.
    pub fn rows(&self) -> usize {
        self.outline.dimensions.len()
    }

    /// The number of columns of a word.
    pub fn length(&self) -> usize {
        self.outline.length
    }

    /// The fewest columns in which two codewords differ, or in the rank metric the least rank of
    /// their difference. For some families it is a lower bound.
    pub fn distance(&self) -> usize {
        self.outline.distance
    }

    /// The dimension of each row: over a field, the number of symbols in its message.
    pub fn dimensions(&self) -> &[usize] {
        &self.outline.dimensions
    }

    /// The field of the symbols; `None` if they are residues, and messages are integers.
    pub fn field(&self) -> Option<&Field> {
        match &self.outline.symbols {
            Symbols::Elements(field) => Some(field),
            Symbols::Residues { .. } => None,
        }
    }

    /// What its distance counts: bad columns, or rank.
    pub fn metric(&self) -> Metric {
        self.recipe().metric()
    }

    /// What identifies it in stored results.
    pub fn summary(&self) -> Summary {
        let name = self.recipe().name();
        let mut summary = Summary::new(name, self.field(), self.length(), self.dimensions());
        self.recipe().summarize(self, &mut summary);
        summary
    }

    /// The codeword that carries these messages, one per row.
    ///
    /// # Errors
    ///
    /// If their number, kind or length is wrong, or one holds a number that is too large.
    pub fn encode(&self, messages: &[Message]) -> Result<Word<u128>> {
        for (row, message) in messages.iter().enumerate() {
            self.check_message(row, message)?;
        }
        self.family.encode(messages).map_err(Error::of_input)
    }

    fn check_message(&self, row: usize, message: &Message) -> Result<()> {
        match (&self.outline.symbols, message) {
            (Symbols::Elements(field), Message::Symbols(numbers)) => {
                for (index, &number) in numbers.iter().enumerate() {
                    if let Err(error) = field.check(number) {
                        refuse!(Input, "message {row}, symbol {index}: {error}");
                    }
                }
            }
            (Symbols::Residues { bounds, .. }, Message::Integer(integer)) => {
                if let Some(bound) = bounds.get(row).filter(|&bound| integer >= bound) {
                    refuse!(Input, "{}, {bound}", InputError::Message { row });
                }
            }
            (Symbols::Elements(field), _) => {
                refuse!(Input, "message {row} must be a list of elements of {field}")
            }
            (Symbols::Residues { .. }, _) => refuse!(Input, "message {row} must be one integer"),
        }
        Ok(())
    }

    /// The highest symbol of a column.
    fn highest(&self, column: usize) -> u128 {
        match &self.outline.symbols {
            Symbols::Elements(field) => field.highest(),
            Symbols::Residues { moduli, .. } => (moduli[column] - 1).into(),
        }
    }

    /// The word, if it fits the code, with only symbols of the code at its erasures.
    pub(crate) fn admit<'a>(
        &self,
        received: &'a Received,
    ) -> Result<Cow<'a, Received>, InputError> {
        let Received { word, erasures } = received;
        word.check_shape(self.rows(), self.length())?;
        erasures.symbols().check_shape(self.rows(), self.length())?;
        let has_ranks = self.metric() == Metric::Rank;
        for (index, (_, &element)) in erasures.row_erasures().enumerate() {
            if !has_ranks || element > self.highest(0) {
                return Err(InputError::RowErasure { index });
            }
        }
        if !has_ranks && erasures.column_erasures().len() > 0 {
            return Err(InputError::ColumnErasure { index: 0, length: self.length(), order: 0 });
        }
        let mut admitted = Cow::Borrowed(received);
        let highest = self.field().map(Field::highest);
        if highest.is_some_and(|highest| word.as_slice().iter().all(|&symbol| symbol <= highest)) {
            return Ok(admitted);
        }
        for (row, symbols) in word.iter_rows().enumerate() {
            for (column, &symbol) in symbols.iter().enumerate() {
                if symbol <= self.highest(column) {
                    continue;
                }
                if !erasures.symbols().contains(row, column) {
                    return Err(InputError::Symbol { row, column });
                }
                admitted.to_mut().word[(row, column)] = 0;
            }
        }
        Ok(admitted)
    }

    /// Why a word does not fit, with the numbers at fault.
    pub(crate) fn explain_input(&self, received: &Received, error: &InputError) -> String {
        match *error {
            InputError::Symbol { row, column }
                if row < received.word.rows()
                    && column < received.word.columns().min(self.length()) =>
            {
                let symbol = received.word[(row, column)];
                let highest = self.highest(column);
                let cause = match self.field() {
                    Some(field) => format!("is not in {field}, whose elements are 0 to {highest}"),
                    None => format!("is not below its modulus {}", highest + 1),
                };
                format!("row {row}, column {column}: {symbol} {cause}")
            }
            InputError::RowErasure { .. } | InputError::ColumnErasure { .. }
                if self.metric() != Metric::Rank =>
            {
                "row and column erasures mean nothing outside the rank metric".to_owned()
            }
            _ => error.to_string(),
        }
    }

    /// The same code with its fastest encoder.
    pub(crate) fn for_simulation(&self) -> Self {
        let Some(description) = self.recipe().for_simulation() else { return self.clone() };
        Self::build(description, self.portable)
            .and_then(|code| code.with_rows(self.rows()))
            .expect("a code exists whichever encoder it has")
    }

    pub(crate) fn recipe(&self) -> &dyn Recipe {
        self.description.recipe()
    }

    pub(crate) fn family(&self) -> &dyn Family {
        &*self.family
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({})", self.summary())
    }
}
